// How a command that the daemon runs says why it failed. Its standard error is for people, and may hold warnings too.
import { type Failure, receivedFailure } from "./errors";

/** With this variable set, a command that fails prints the failure as its last line of output. */
export const TELLS_FAILURE = "BECKON_TELL_FAILURE";

const MARK = "beckon-failure ";

export function failureLine({ code, message }: Failure): string {
  return `\n${MARK}${JSON.stringify([code, message])}`;
}

/** Returns null if the command reported no failure, as when it crashed. */
export function failureIn(output: string): Failure | null {
  const line = output.trimEnd().split("\n").at(-1) ?? "";
  if (!line.startsWith(MARK)) return null;
  const [code, message]: [string, string] = JSON.parse(line.slice(MARK.length));
  return receivedFailure(code, message);
}
