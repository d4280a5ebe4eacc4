import { getPriority } from "node:os";
import { Failure } from "./errors";
import { appleProgram } from "./platform";
import { among, exists, isSettled, type ProcessInfo, type ProcessTable, pickVariables, walkUp } from "./processes";
import { pathExists } from "./project-folders";
import { type Run, run as runProgram } from "./run";

const COLUMNS = "pid=,ppid=,stat=,tty=,lstart=,comm=";
const ROW = /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(\S+)\s+(\w+\s+\w+\s+\d+\s+[\d:]+\s+\d+)\s+(.*)$/;
const LIMIT_MS = 3_000;

export function parseRows(listing: string): ProcessInfo[] {
  return listing.split("\n").flatMap((line) => {
    const [, pid, parent, state, tty = "?", start, program = ""] = ROW.exec(line) ?? [];
    const startedAt = Date.parse(`${start} UTC`);
    if (!start || Number.isNaN(startedAt) || state?.startsWith("Z")) return [];
    const device = tty.startsWith("?") ? null : `/dev/${tty}`;
    const info = {
      pid: Number(pid),
      parent: Number(parent),
      start: String(startedAt),
      startedAt,
      tty: device,
      program,
    };
    return state?.startsWith("T") ? { ...info, suspended: true } : info;
  });
}

/** Signal 0 succeeds for a zombie, but macOS's `getpriority` finds only the living (xnu, kern_resource.c). */
function hasPriority(pid: number): boolean {
  try {
    getPriority(pid);
    return true;
  } catch {
    return false;
  }
}

/** Answers all the calls of one turn of the event loop with a single `ask`. */
function batched<Answer>(ask: (pids: number[]) => Promise<Answer>): (pids: number[]) => Promise<Answer> {
  let batch: { pids: Set<number>; answer: Promise<Answer> } | null = null;
  return (pids) => {
    if (!batch) {
      const gathered = new Set<number>();
      const answer = new Promise((resolve) => setImmediate(resolve)).then(() => {
        batch = null;
        return ask([...gathered]);
      });
      batch = { pids: gathered, answer };
    }
    for (const pid of pids) batch.pids.add(pid);
    return batch.answer;
  };
}

interface Known {
  info: ProcessInfo;
  /** The key is the names that were asked for. The rest of an environment is never kept, since it holds API keys. */
  variables: Map<string, Record<string, string>>;
  folder?: string;
  executable?: string;
}

/** The process table of macOS, which has no /proc. Starting `ps` is costly, so what cannot change is kept. */
export function psTable(run: Run = runProgram, seemsAlive = hasPriority): ProcessTable {
  const known = new Map<number, Known>();
  let problem: string | null = null;

  /** `ps` exits 1 without a word for "no such process". Any other failure throws, so that nothing is taken for dead. */
  async function ps(...args: string[]): Promise<string> {
    const options = { env: { LC_ALL: "C", TZ: "UTC", COLUMNS: undefined }, limitMs: LIMIT_MS };
    const { code, stdout, stderr } = await run([appleProgram("/bin/ps"), "-ww", ...args], options);
    const failed = code !== 0 && (code !== 1 || (stderr !== "" && stdout === ""));
    problem = failed ? `Beckon cannot list processes, so it cannot find terminals. ${stderr || "ps failed."}` : null;
    if (problem) throw new Failure("no_process_table", problem);
    return stdout;
  }

  const listAll = batched(async () => parseRows(await ps("-A", "-o", COLUMNS)));
  const listSome = batched(async (pids) => {
    const found = parseRows(await ps("-p", pids.join(","), "-o", COLUMNS));
    const listed = new Map(found.map((info) => [info.pid, info]));
    for (const pid of pids) remember(pid, listed.get(pid));
    return listed;
  });

  const listCommands = batched(async (pids) => {
    const lines = (await ps("-p", pids.join(","), "-o", "pid=,args=")).matchAll(/^ *(\d+) +(.*)$/gm);
    return new Map(Array.from(lines, ([, pid, command = ""]) => [Number(pid), command.trim()]));
  });

  function remember(pid: number, info: ProcessInfo | undefined): void {
    if (!info || !isSettled(info)) known.delete(pid);
    else if (!Bun.deepEquals(known.get(pid)?.info, info)) known.set(pid, { info, variables: new Map() });
  }

  async function find(pids: number[]): Promise<ProcessInfo[]> {
    const present = pids.filter(exists);
    if (present.length === 0) return [];
    const listed = await listSome(present);
    return [...new Set(present)].flatMap((pid) => listed.get(pid) ?? []);
  }

  /** A process whose parent has died has a new one, so it is looked up again. */
  async function recall(pid: number): Promise<ProcessInfo[]> {
    const info = known.get(pid)?.info;
    return info && exists(pid) && (info.parent <= 1 || exists(info.parent)) ? [info] : find([pid]);
  }

  /** Returns undefined for a process that has gone, or is too young. */
  async function recordOf(pid: number): Promise<Known | undefined> {
    return (await recall(pid).catch(() => [])).length > 0 ? known.get(pid) : undefined;
  }

  /** Returns the paths of a process's open files of one kind. */
  async function lsof(pid: number, ...kind: string[]): Promise<string[]> {
    const command = [appleProgram("/usr/sbin/lsof"), "-a", ...kind, "-Fn", "-p", String(pid)];
    return (await run(command, { limitMs: LIMIT_MS })).stdout.match(/(?<=^n)\/.*$/gm) ?? [];
  }

  /** `lsof` is slow, so its answer is kept for as long as the process lives. */
  async function keptPath(pid: number, field: "folder" | "executable", descriptor: string): Promise<string | null> {
    const kept = await recordOf(pid);
    const path = kept?.[field] ?? (await lsof(pid, "-d", descriptor))[0];
    if (kept) kept[field] = path;
    return path ?? null;
  }

  return {
    costly: true,
    problem: () => problem,
    exists,
    find,
    async survivors(processes, thorough) {
      const doubtful = processes.filter(({ pid, start }) => thorough || start === null || !seemsAlive(pid));
      if (doubtful.length === 0) return processes;
      for (const pid of known.keys()) if (!exists(pid)) known.delete(pid);
      // The same run renews what is kept, so that no reused pid goes on with another's ancestors.
      const running = await find([...doubtful.map(({ pid }) => pid), ...(thorough ? known.keys() : [])]).then(
        (found) => among(found, doubtful),
        () => doubtful.filter(({ pid, start }) => start !== null && exists(pid)),
      );
      return processes.filter((process) => !doubtful.includes(process) || running.includes(process));
    },
    lineage: (pid) => walkUp(pid, recall),
    all: () => listAll([]),
    children: async (pid) =>
      (await listAll([])).filter(({ parent, program }) => parent === pid && !/(^|\/)ps$/.test(program)),
    async commandLine(pid) {
      if (!exists(pid)) return "";
      const commands = await listCommands([pid]).catch(() => null);
      return commands?.get(pid) ?? "";
    },
    folder: (pid) => keptPath(pid, "folder", "cwd"),
    async executable(pid) {
      // Homebrew removes the old version's file some time after an upgrade.
      const path = await keptPath(pid, "executable", "txt");
      return path && (await pathExists(path).catch(() => false)) ? path : null;
    },
    sockets: (pid) => lsof(pid, "-U"),
    async environment(pid, names) {
      const kept = (await recordOf(pid))?.variables;
      const read = async (): Promise<Record<string, string>> =>
        pickVariables((await ps("-E", "-p", String(pid), "-o", "args=")).trim().split(/ (?=[A-Za-z_]\w*=)/), names);
      const variables = kept?.get(names.join()) ?? (exists(pid) ? await read().catch(() => null) : null);
      if (variables) kept?.set(names.join(), variables);
      return variables ?? {};
    },
    startMatches: () => null,
  };
}
