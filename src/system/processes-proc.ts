import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import type { ProcessId } from "../core/state/signal";
import { codeOf } from "./errors";
import { among, exists, type ProcessInfo, type ProcessTable, pickVariables, walkUp } from "./processes";

/** The kernel reports times in these units to every program, whatever its own tick rate. */
const TICK_MS = 10;
/** The start time has this index among the fields of /proc/PID/stat that follow the program's name. */
const START_TIME_FIELD = 19;

/** Only a process that is gone or foreign reads as empty: running out of descriptors must not end sessions. */
function readProc<T>(read: () => T, absent: T): T {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ESRCH", "EACCES", "EPERM"].includes(codeOf(error) ?? "")) return absent;
    throw error;
  }
}

function procFile(path: string): string {
  return readProc(() => readFileSync(`/proc/${path}`, "utf8"), "");
}

function procLink(path: string): string | null {
  return readProc<string | null>(() => readlinkSync(`/proc/${path}`), null);
}

/** This costs one system call. A zombie has no program, and some live processes hide theirs. */
function hasProgram(pid: number): boolean {
  return procLink(`${pid}/exe`) !== null;
}

/** The link itself still runs a program whose file an upgrade has replaced. */
function executableOf(pid: number): string | null {
  const path = procLink(`${pid}/exe`);
  return path?.endsWith(" (deleted)") ? `/proc/${pid}/exe` : path;
}

/** This matches a listening socket's row in /proc/net/unix, and captures its inode and its path. */
const LISTENING = /^\S+ \S+ \S+ 00010000 \S+ \S+ +(\d+) (\/.*)$/gm;

function socketsOf(pid: number): string[] {
  const open = readProc(() => readdirSync(`/proc/${pid}/fd`), []).map((fd) => procLink(`${pid}/fd/${fd}`));
  const listening = [...procFile(`${pid}/net/unix`).matchAll(LISTENING)];
  return listening.filter(([, inode]) => open.includes(`socket:[${inode}]`)).map(([, , path = ""]) => path);
}

function ttyName(device: number): string | null {
  const major = (device >> 8) & 0xfff;
  const minor = (device & 0xff) | ((device >> 12) & 0xfff00);
  if (major >= 136 && major <= 143) return `/dev/pts/${minor + (major - 136) * 256}`;
  return major === 4 ? `/dev/tty${minor}` : null;
}

let knownBoot: string | undefined;

function bootId(): string {
  knownBoot ??= procFile("sys/kernel/random/boot_id").slice(0, 8);
  return knownBoot;
}

function find(pids: number[]): ProcessInfo[] {
  if (pids.length === 0) return [];
  const bootedAt = Date.now() - Number.parseFloat(procFile("uptime")) * 1000;
  return pids.flatMap((pid) => {
    const stat = procFile(`${pid}/stat`);
    // The program's name stands in brackets, and may hold spaces and brackets itself.
    const nameEnd = stat.lastIndexOf(")");
    const fields = stat.slice(nameEnd + 2).split(" ");
    const [state, parent, , , ttyDevice] = fields;
    const startTicks = fields[START_TIME_FIELD];
    if (!stat || state === "Z" || state === "X") return [];
    return {
      pid,
      parent: Number(parent),
      start: `${bootId()}:${startTicks}`,
      startedAt: bootedAt + Number(startTicks) * TICK_MS,
      tty: ttyName(Number(ttyDevice)),
      program: stat.slice(stat.indexOf("(") + 1, nameEnd),
      ...(state === "T" && { suspended: true }),
    };
  });
}

function allProcesses(): ProcessInfo[] {
  return find(readdirSync("/proc").map(Number).filter(Boolean));
}

export function childrenOf(pid: number): ProcessInfo[] {
  // Some kernels are built without the lists of children.
  if (!existsSync("/proc/thread-self/children")) return allProcesses().filter(({ parent }) => parent === pid);
  const threads = readProc(() => readdirSync(`/proc/${pid}/task`), []);
  const listed = threads.flatMap((thread) => procFile(`${pid}/task/${thread}/children`).split(" "));
  return find(listed.filter(Boolean).map(Number)).filter(({ parent }) => parent === pid);
}

export function survivorsOf(processes: ProcessId[], thorough: boolean): ProcessId[] {
  const doubtful = processes.filter(({ pid, start }) => thorough || start === null || !hasProgram(pid));
  const running = among(find(doubtful.map(({ pid }) => pid)), doubtful);
  return processes.filter((process) => !doubtful.includes(process) || running.includes(process));
}

/** Linux's process table, read from /proc. */
export function procTable(): ProcessTable {
  return {
    costly: false,
    problem: () => null,
    exists,
    find: async (pids) => find(pids),
    survivors: async (processes, thorough) => survivorsOf(processes, thorough),
    lineage: (pid) => walkUp(pid, async (next) => find([next])),
    all: async () => allProcesses(),
    children: async (pid) => childrenOf(pid),
    commandLine: async (pid) => procFile(`${pid}/cmdline`).replaceAll("\0", " ").trim(),
    folder: async (pid) => procLink(`${pid}/cwd`),
    executable: async (pid) => executableOf(pid),
    sockets: async (pid) => socketsOf(pid),
    environment: async (pid, names) => pickVariables(procFile(`${pid}/environ`).split("\0"), names),
    startMatches: ({ start }, stamp) => (/^\d+$/.test(stamp) ? start === `${bootId()}:${stamp}` : null),
  };
}
