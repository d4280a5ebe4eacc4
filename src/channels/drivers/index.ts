// The list of all kinds of channel. CONTRIBUTING.md says how to add one.
import type { ChannelDriver } from "../driver";
import { command } from "./command";
import { ntfy } from "./ntfy";
import { push } from "./push";
import { telegram } from "./telegram";
import { webhook } from "./webhook";

export const DRIVERS: ChannelDriver[] = [push, ntfy, telegram, webhook, command];
