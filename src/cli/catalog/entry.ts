// The catalog declares every command: its usage line, summary and flags. Each file here is one section of
// `beckon --help`, and program.ts turns the entries into a parser. The commands' code is in ../commands.
import { type Command, InvalidArgumentError } from "commander";

/** An entry declares one command. Its flags are built, and its code loaded, only when it is the one that runs. */
export interface Entry {
  /** The command's name and arguments, in commander's notation. */
  usage: string;
  summary: string;
  load(): Promise<{ run: (...args: never[]) => unknown }>;
  flags?(command: Command): unknown;
  /** Every command takes `--json`, unless this is false. */
  json?: false;
  /** A hidden command is run only by Beckon itself, and is left out of the help. */
  hidden?: true;
}

export function wholeNumber(text: string): string {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return text;
}
