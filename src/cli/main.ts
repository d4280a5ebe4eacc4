// The `beckon` command. catalog/ declares each command and its flags, program.ts builds the parser from them, and
// commands/ has one file for each command, which loads only when that command runs. Most commands ask the daemon through
// client.ts and print through output.ts. doctor/, mcp/ and top/ hold the larger commands' code, and the other files here
// are shared by several commands.
import { failureLine, TELLS_FAILURE } from "../system/child-failure";
import { codeOf, Failure, isFailure, messageOf } from "../system/errors";
import { run as status } from "./commands/status";
import { print, warn } from "./output";
import { UsageError } from "./usage-error";

function fail(error: unknown): void {
  const fromCommander = codeOf(error)?.startsWith("commander.");
  if (process.env[TELLS_FAILURE]) {
    if (error instanceof UsageError || fromCommander) print(failureLine(new Failure("bad_request", messageOf(error))));
    else if (error instanceof Failure) print(failureLine(error));
  }
  // Commander has printed its own message, or the help that was asked for.
  if (fromCommander) process.exit((error as { exitCode: number }).exitCode === 0 ? 0 : 2);
  if (codeOf(error) === "EPIPE") process.exit(0);
  warn(messageOf(error));
  process.exit(error instanceof UsageError || isFailure(error, "bad_request") ? 2 : 1);
}

/** Other programs have taught people these names. */
const ALIASES = new Map([
  ["ls", "status"],
  ["list", "status"],
  ["version", "--version"],
  ["-v", "--version"],
]);

/** The usual forms of two commands skip the parser, because commander imports several of Node's built-in modules. */
async function main([typed, ...args]: string[]): Promise<unknown> {
  if (typed === undefined) return (await import("./overview")).run();
  const name = ALIASES.get(typed) ?? typed;
  const hasOnly = (flag: string): boolean => args.length === 1 && args[0] === flag;

  // Status bars run `status` every second or two, so it also loads with this file.
  const format = args.length === 2 && args[0] === "--format" ? args[1] : undefined;
  const json = hasOnly("--json");
  if (name === "status" && (args.length === 0 || json || format)) return status({ json, format });

  // The daemon would keep those modules in memory for as long as it runs.
  const log = hasOnly("--log");
  if (name === "daemon" && (args.length === 0 || log)) return (await import("./commands/daemon")).run({ log });

  return (await import("./program")).createProgram(name).parseAsync([name, ...args], { from: "user" });
}

main(process.argv.slice(2)).catch(fail);
