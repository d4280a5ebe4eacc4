// Reads from ssh's exit status and standard error why a command of `overSsh` failed.
import { oneLine } from "../core/text";
import { ownOutput } from "./ssh";

/** A shell exits with this when it cannot find a program. */
const NOT_FOUND = 127;
/** Beckon exits with this when it lacks a command. */
const WRONG_USAGE = 2;
const SSH_FAILED = 255;

export interface SshEnd {
  code?: number | null;
  stderr: string;
}

/** Whether the script ran, and found no Beckon. A login script that fails can end with the same status. */
export function lacksBeckon({ code, stderr }: SshEnd): boolean {
  return code === NOT_FOUND && ownOutput(stderr) !== null;
}

/** Returns ssh's words if the host took none of the keys, and otherwise null. */
export function keyRefusal({ code, stderr }: SshEnd): string | null {
  if (code !== SSH_FAILED || ownOutput(stderr) !== null) return null;
  const [words] = /Permission denied \(.*\)|Too many authentication failures/.exec(stderr) ?? [];
  return words ? `${oneLine(words)}.` : null;
}

export function whySshFailed(end: SshEnd): string {
  const refusal = keyRefusal(end);
  if (refusal) return `${refusal} Check that plain ssh gets in with no prompt. A key with a passphrase needs ssh-add.`;
  const own = ownOutput(end.stderr);
  const last = oneLine((own ?? end.stderr).trim().split("\n").at(-1) ?? "");
  if (own !== null) return last || "The connection was lost.";
  if (typeof end.code === "number" && end.code !== SSH_FAILED)
    return `Its login shell ended before it ran Beckon's command. Check its login scripts. ${last}`.trim();
  if (last.includes("Host key verification")) return `${last} Check that plain ssh gets in with no prompt.`;
  return last || "It did not answer.";
}

/** Explains the end of a `beckonOver` command, whose exit status says more than a plain script's. */
export function whyBeckonFailed(end: SshEnd): string {
  if (lacksBeckon(end)) return "Beckon is not installed there.";
  if (end.code === WRONG_USAGE && ownOutput(end.stderr) !== null)
    return "Its Beckon is too old. Run `beckon upgrade` there.";
  return whySshFailed(end);
}

/** The host to which ssh found no way at all. Apple's build sometimes loses the cause, and says "Undefined error". */
export function unroutableHost(problem: string): string | null {
  const [, unrouted, unresolved] =
    /connect to host (\S+) port \d+: (?:No route to host|Undefined error)|Could not resolve hostname (\S+):/.exec(
      problem,
    ) ?? [];
  return unrouted ?? unresolved ?? null;
}
