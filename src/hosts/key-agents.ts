// A login service lacks the SSH_AUTH_SOCK that a shell sets, so commands tell the daemon of theirs.
import { existsSync } from "node:fs";

const ADVICE =
  "Run `beckon hosts` in a shell where plain ssh gets in with no prompt, or set IdentityAgent for this host in ~/.ssh/config.";

/** The sockets that are worth a try, in order. With none, ssh gets one try with its key files and its config. */
export function agentsToTry(known: string[]): (string | undefined)[] {
  const present = [...new Set(known)].filter((socket) => existsSync(socket));
  return present.length > 0 ? present : [undefined];
}

/** Why the daemon had no key that the host takes, and what to do. */
export function whyNoKey(known: string[]): string {
  const [first] = known;
  if (!first) return `The daemon knows of no ssh agent. ${ADVICE}`;
  return existsSync(first)
    ? `The ssh agent at ${first} gave no key that the host takes. Add one with ssh-add. ${ADVICE}`
    : `The ssh agent at ${first} has gone. ${ADVICE}`;
}
