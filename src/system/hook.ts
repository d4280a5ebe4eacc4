// Beckon's side of hooks/beckon-hook.sh: installing the script, the line that runs it, and the spool files it writes.
import script from "../../hooks/beckon-hook.sh" with { type: "text" };
import { shellWord } from "../core/text";
import { isTooDeep, TOO_DEEP } from "./json";
import { makePrivateFolder, type Paths } from "./paths";
import { pickVariables } from "./processes";
import { readTextFile, writeTextFile } from "./text-file";

/** These are the variables that the script passes on. The same list applies when a process's environment is read directly. */
export const TERMINAL_VARIABLES = Array.from(script.matchAll(/"(\w+)=\$\1"/g), ([, name]) => String(name));

/** Writes the hook script and makes the spool, so that events are kept even before a daemon runs. */
export function installHook(paths: Paths): void {
  makePrivateFolder(paths.home);
  makePrivateFolder(paths.spool);
  makePrivateFolder(paths.held);
  if (readTextFile(paths.hook)?.text !== script) writeTextFile(paths.hook, { text: script, encoding: "utf-8" });
}

export const HOOK_SCRIPT = "beckon-hook.sh";
const SOURCED = `"$1/${HOOK_SCRIPT}"`;

/** This variable names the pipe on which a hook waits. */
export const HOLD_VARIABLE = "BECKON_HOLD";

export interface HookCaller {
  name: string;
  /** The variable in which the agent gives hooks its pid. Without one, the agent is the hook's parent. */
  pidVariable?: string;
  /** Further variables that the agent's adapter reads. */
  variables?: string[];
  /** The agent may run hooks with a shell that is not POSIX. */
  anyShell?: boolean;
}

export interface LineOptions {
  /** The hook waits for the user's answer, for which it keeps the agent's end of its output as descriptor 3. */
  held?: boolean;
  /** The adapter gets these fixed values as if they were variables. */
  values?: Record<string, string>;
}

/**
 * Returns the command that an agent runs for each event. Sourcing saves starting a second shell. The trap and
 * the last `cat` hold whatever becomes of the script: exit 0, no output, and standard input drained.
 */
export function hookLine(paths: Paths, caller: HookCaller, { held = false, values = {} }: LineOptions = {}): string {
  const args = [
    shellWord(paths.home),
    caller.name,
    caller.pidVariable ? `"$${caller.pidVariable}"` : '""',
    ...(held ? [`${HOLD_VARIABLE}=$$`] : []),
    ...(caller.variables ?? []).map((name) => `"${name}=$${name}"`),
    ...Object.entries(values).map(([name, value]) => `${name}=${shellWord(value)}`),
  ];
  const quiet = `exec ${held ? "3>&1 " : ""}>/dev/null 2>&1; trap "exit 0" EXIT`;
  const body = `[ -r ${SOURCED} ] && . ${SOURCED}; cat`;
  // The arguments stay outside the quotes, which fish would not read the same way nested.
  return caller.anyShell
    ? `exec /bin/sh -c '${quiet}; ${body}' beckon ${args.join(" ")}`
    : `${quiet}; set -- ${args.join(" ")}; ${body}`;
}

export function isHookLine(command: unknown): boolean {
  return typeof command === "string" && command.includes(SOURCED);
}

/** This matches either form of the line, without whatever the user has put around it. */
const LINE =
  /exec \/bin\/sh -c '[^']*' beckon(?: (?:'[^']*'|\\'|"[^"]*"|[^\s;&|'"])+)*|exec (?:3>&1 )?>\/dev\/null .*-hook\.sh"; cat\b/s;

/** Returns the hook line within a command, or the whole command if the line was edited beyond recognition. */
export function lineIn(command: string): string {
  return LINE.exec(command)?.[0] ?? command;
}

export function replaceLine(command: string, line: string): string {
  return command.replace(lineIn(command), () => line);
}

/** A payload with this field is `doctor` testing the line, not an agent's event. */
export const PROBE_FIELD = "beckon_probe";

export interface HookEvent {
  agent: string;
  pid: number;
  variables: Record<string, string>;
  payload: unknown;
}

export type SpoolContent = { complete: true; event: HookEvent } | { complete: false; pid: number | null };

const FORMAT = "beckon-event-1\0";

/** Reads a spool file, which may still be being written. Throws if it can never become an event. */
export function parseSpoolFile(content: string): SpoolContent {
  if (!content.startsWith(FORMAT.slice(0, content.length))) throw new Error("it is not a hook event");
  const headerEnd = content.indexOf("\0\0");
  if (headerEnd < 0) return { complete: false, pid: null };
  const [, agent = "", pidText = "", ...pairs] = content.slice(0, headerEnd).split("\0");
  if (!/^[1-9]\d{0,8}$/.test(pidText)) throw new Error("it names no process");
  const pid = Number(pidText);
  const body = content.slice(headerEnd + 2);
  if (!body.endsWith("\0")) return { complete: false, pid };
  let payload: unknown;
  try {
    payload = JSON.parse(body.slice(0, -1).trim());
  } catch {
    // The parser's own message would quote the payload into the log.
    throw new Error("its payload is not JSON");
  }
  if (isTooDeep(payload)) throw new Error(`its payload is ${TOO_DEEP}`);
  return { complete: true, event: { agent, pid, variables: pickVariables(pairs), payload } };
}
