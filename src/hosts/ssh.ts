// The command lines that reach a host, whatever its login shell, its login scripts and its PATH.
import { Failure } from "../system/errors";

/** ssh refuses to run a command where the user's config names another. */
const OWN_COMMAND = "RemoteCommand=none";

/** With these, ssh never prompts, and forwards no port, key agent or display, whatever the user's config says. Host keys are checked as ever. */
const OPTIONS = [
  "BatchMode=yes",
  "ClearAllForwardings=yes",
  "ForwardAgent=no",
  "ForwardX11=no",
  OWN_COMMAND,
  "RequestTTY=no",
  // A connection that others share would end for them all with this one.
  "ControlMaster=no",
  "ConnectTimeout=10",
  "ServerAliveInterval=3",
  "ServerAliveCountMax=3",
];

/** sshd runs a command in a shell that reads no profile, and so with a PATH that lacks most of these. */
const WIDEN_PATH = `export PATH="\${PATH:+$PATH:}/opt/homebrew/bin:/usr/local/bin:$HOME/.local/bin:/usr/bin:/bin"`;

/** These lines enclose a script's output on both streams, and set it apart from that of login scripts. */
const BEGIN = "beckon-begins";
const END = "beckon-ends";

/** Quotes one line for sh, fish and csh alike. Inside single quotes fish still reads `\`, and csh still reads `!`. */
export function anyShellWord(word: string): string {
  return /^[\w/.:@-][\w/.:@=-]*$/.test(word) ? word : `'${word.replace(/['\\!]/g, "'\\$&'")}'`;
}

function sshCommand(flags: string[], destination: string, script: string): string[] {
  if (!/^[\w[][\w.@:%[\]/+-]{0,254}$/.test(destination))
    throw new Failure("bad_request", "That is not an ssh destination, such as build or me@example.com.");
  return ["ssh", ...flags, "--", destination, `/bin/sh -c ${anyShellWord(`${WIDEN_PATH}; ${script}`)}`];
}

/** The command line that runs a POSIX script of one line there. `ownOutput` picks out what the script printed. */
export function overSsh(destination: string, script: string): string[] {
  const mark = (line: string): string => `printf "\\n${line}\\n"; printf "\\n${line}\\n" >&2`;
  const flags = OPTIONS.flatMap((option) => ["-o", option]);
  return sshCommand(flags, destination, `${mark(BEGIN)}; (${script}); r=$?; ${mark(END)}; exit $r`);
}

/** The command line that runs a POSIX command there for a person at a terminal. */
export function overSshInTerminal(destination: string, command: string): string[] {
  return sshCommand(["-t", "-o", OWN_COMMAND], destination, `exec ${command}`);
}

export const HOME_ON_HOST = 'h="$BECKON_HOME"; [ -n "$h" ] || h="$HOME/.beckon"';

export function beckonOver(destination: string, command: string): string[] {
  return overSsh(destination, `${HOME_ON_HOST}; b="$h/bin/beckon"; [ -x "$b" ] || b=beckon; exec "$b" ${command}`);
}

/** Returns what a script of `overSsh` printed on one stream, or null if the script never began. */
export function ownOutput(stream: string): string | null {
  const [, own] = stream.split(new RegExp(`^(?:${BEGIN}|${END})$`, "m"));
  return own?.trim() ?? null;
}
