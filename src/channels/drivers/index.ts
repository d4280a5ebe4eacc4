import type { Kind } from "../driver";
import { command } from "./command";
import { ntfy } from "./ntfy";
import { push } from "./push";
import { telegram } from "./telegram";
import { webhook } from "./webhook";

export const KINDS: Kind[] = [push, ntfy, telegram, webhook, command];
