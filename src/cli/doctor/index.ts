import { agents } from "./agents";
import type { Check } from "./check";
import { channels, firewall, hosts, keychain } from "./connections";
import { daemon, service, versions, watching } from "./daemon";
import { menuBar, terminals } from "./desktop";
import { notifications } from "./notifications";
import { database, disk, settings } from "./storage";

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
  channels,
  hosts,
];
