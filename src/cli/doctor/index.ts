// The checks of `beckon doctor`, in the order in which they run. check.ts defines a check and its findings, and the
// other files hold the checks by subject. commands/doctor.ts runs them, applies their repairs and prints the result.
import { agents } from "./agents";
import type { Check } from "./check";
import { channels, firewall, hosts, keychain, phone } from "./connections";
import { daemon, service, versions, watching } from "./daemon";
import { menuBar, terminals } from "./desktop";
import { notifications } from "./notifications";
import { database, disk, settings } from "./storage";

/** Every repair of these checks starts or stops the daemon. */
export const RESTARTING_CHECKS: Check[] = [database, service, daemon, versions];

export const CHECKS: Check[] = [
  disk,
  database,
  settings,
  service,
  daemon,
  versions,
  watching,
  agents,
  terminals,
  notifications,
  menuBar,
  keychain,
  firewall,
  phone,
  channels,
  hosts,
];
