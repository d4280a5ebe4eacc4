import { failureLine, TELLS_FAILURE } from "../system/child-failure";
import { codeOf, Failure, isFailure, messageOf } from "../system/errors";
import { run as status } from "./commands/status";
import { print, warn } from "./output";
import { UsageError } from "./usage-error";

function fail(error: unknown): void {
  if (process.env[TELLS_FAILURE]) {
    if (error instanceof UsageError || codeOf(error)?.startsWith("commander."))
      print(failureLine(new Failure("bad_request", messageOf(error))));
    else if (error instanceof Failure) print(failureLine(error));
  }
  // Commander has printed its own message, or the help that was asked for.
  if (codeOf(error)?.startsWith("commander.")) process.exit((error as { exitCode: number }).exitCode === 0 ? 0 : 2);
  if (codeOf(error) === "EPIPE") process.exit(0);
  warn(messageOf(error));
  process.exit(error instanceof UsageError || isFailure(error, "bad_request") ? 2 : 1);
}

async function main([name, ...args]: string[]): Promise<unknown> {
  // Status bars run this every second or two, so it skips the parser and loads with this file.
  const format = args.length === 2 && args[0] === "--format" ? args[1] : undefined;
  const json = args.length === 1 && args[0] === "--json";
  if (name === "status" && (args.length === 0 || json || format)) return status({ json, format });
  return (await import("./program")).createProgram(name).parseAsync();
}

main(process.argv.slice(2)).catch(fail);
