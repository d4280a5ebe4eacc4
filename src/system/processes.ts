// The interface to the system's processes. processes-proc.ts implements it for Linux and processes-ps.ts for macOS,
// and system-processes.ts chooses between them.
import type { ProcessId } from "../core/state/signal";
import { codeOf, isFailure } from "./errors";

export interface ProcessInfo {
  pid: number;
  parent: number;
  /** This differs between any two processes that have had the same pid. */
  start: string;
  /** The start time in epoch milliseconds, to within a second. */
  startedAt: number;
  /** The controlling terminal, such as `/dev/pts/3`. */
  tty: string | null;
  /** The program's name. On macOS it is `argv[0]`: usually a whole path, but a program can retitle itself. */
  program: string;
  /** The process is stopped, as by Ctrl-Z. This is sure to be up to date only in a result of `find`. */
  suspended?: boolean;
}

/** Most answers are promises, because on macOS they come from `ps`, which must not hold up the daemon. */
export interface ProcessTable {
  /** Whether a question starts a program, so that whatever polls should ask seldom. */
  costly: boolean;
  /** Why the last question could not be answered, if it could not. */
  problem(): string | null;
  /** Whether any process has this pid, at the cost of one system call. */
  exists(pid: number): boolean;
  /** The live processes among `pids`. Zombies count as dead. */
  find(pids: number[]): Promise<ProcessInfo[]>;
  /** Returns the processes that still run, cheaply enough for every second. Unless `thorough`, it may miss that a pid was reused. */
  survivors(processes: ProcessId[], thorough: boolean): Promise<ProcessId[]>;
  /** A process and its ancestors, nearest first. */
  lineage(pid: number): Promise<ProcessInfo[]>;
  all(): Promise<ProcessInfo[]>;
  children(pid: number): Promise<ProcessInfo[]>;
  commandLine(pid: number): Promise<string>;
  /** Returns the process's working folder, or null. On macOS it is the first that was seen, since `lsof` is slow. */
  folder(pid: number): Promise<string | null>;
  /** A path that runs the program which the process runs, or null. */
  executable(pid: number): Promise<string | null>;
  /** The paths of the unix sockets that the process listens on. */
  sockets(pid: number): Promise<string[]>;
  /** Returns only the named variables, and none where the system hides them. */
  environment(pid: number, names: string[]): Promise<Record<string, string>>;
  /** Whether `stamp`, in the system's own notation, is this process's start. Returns null if the table cannot tell. */
  startMatches(process: ProcessInfo, stamp: string): boolean | null;
}

/** A process gets this `start` if the table could not be read when it was first met. It is then known by its pid alone. */
const UNKNOWN_START = "unknown";

const CLOCK_SLACK_MS = 2_000;
const SETTLED_MS = 3_000;
const MAX_ANCESTORS = 32;

/** Identifies the process that had `pid` at time `at`. Its `start` is null if it has gone, even if the pid was reused. */
export async function identify(table: ProcessTable, pid: number, at: number, stamp?: string): Promise<ProcessId> {
  const listed = await table.find([pid]).catch((error) => {
    if (!isFailure(error, "no_process_table")) throw error;
  });
  if (!listed) return { pid, start: UNKNOWN_START };
  const [found] = listed;
  if (!found) return { pid, start: null };
  const proven = stamp === undefined ? null : table.startMatches(found, stamp);
  const isSame = proven ?? found.startedAt <= at + CLOCK_SLACK_MS;
  return { pid, start: isSame ? found.start : null };
}

export function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Signals each process. A process that has gone meanwhile is no error. */
export function signalAll(processes: { pid: number }[], signal: NodeJS.Signals): void {
  for (const { pid } of processes) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (codeOf(error) !== "ESRCH") throw error;
    }
  }
}

/** A younger process may yet become another program, so nothing that is learnt of it should be kept. */
export function isSettled({ startedAt }: ProcessInfo): boolean {
  return Math.abs(Date.now() - startedAt) >= SETTLED_MS;
}

export async function isRunning(table: ProcessTable, process: ProcessId, { thorough = true } = {}): Promise<boolean> {
  return (await table.survivors([process], thorough)).length > 0;
}

/** Returns those of `processes` that are among `found`, by pid and start together. */
export function among(found: ProcessInfo[], processes: ProcessId[]): ProcessId[] {
  const starts = new Map(found.map(({ pid, start }) => [pid, start]));
  return processes.filter(({ pid, start }) => (start === UNKNOWN_START ? starts.has(pid) : starts.get(pid) === start));
}

/** Follows parents upwards, one `find` at a time. */
export async function walkUp(pid: number, find: (pid: number) => Promise<ProcessInfo[]>): Promise<ProcessInfo[]> {
  const lineage: ProcessInfo[] = [];
  let [next] = await find(pid);
  while (next && lineage.length < MAX_ANCESTORS) {
    lineage.push(next);
    [next] = next.parent > 1 ? await find(next.parent) : [];
  }
  return lineage;
}

/** Picks the named, non-empty variables out of `NAME=VALUE` pairs. */
export function pickVariables(pairs: string[], names?: string[]): Record<string, string> {
  const entries = pairs.map((pair) => [
    pair.slice(0, Math.max(0, pair.indexOf("="))),
    pair.slice(pair.indexOf("=") + 1),
  ]);
  return Object.fromEntries(entries.filter(([name, value]) => name && value && (names?.includes(name) ?? true)));
}
