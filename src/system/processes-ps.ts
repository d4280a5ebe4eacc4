import { exists, type ProcessInfo, type ProcessTable, pickVariables, stillRunning } from "./processes";

const COLUMNS = "pid=,ppid=,stat=,tty=,lstart=,comm=";
const ROW = /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(\S+)\s+(\w+\s+\w+\s+\d+\s+[\d:]+\s+\d+)\s+(.*)$/;

/** `ps` exits 1 for "no such process". A `ps` that could not run throws, so that nothing is taken for dead. */
function ps(args: string[]): string {
  const result = Bun.spawnSync(["/bin/ps", "-ww", ...args], { env: { LC_ALL: "C", TZ: "UTC" }, timeout: 2_000 });
  if (result.signalCode) throw new Error("ps did not answer in time");
  return result.stdout.toString();
}

function rows(selection: string[]): ProcessInfo[] {
  return parseRows(ps([...selection, "-o", COLUMNS]));
}

export function parseRows(listing: string): ProcessInfo[] {
  return listing.split("\n").flatMap((line) => {
    const [, pid, parent, state, tty = "?", start, program = ""] = ROW.exec(line) ?? [];
    const startedAt = Date.parse(`${start} UTC`);
    if (!start || Number.isNaN(startedAt) || state?.startsWith("Z")) return [];
    const device = tty.startsWith("?") ? null : `/dev/${tty}`;
    return { pid: Number(pid), parent: Number(parent), start: String(startedAt), startedAt, tty: device, program };
  });
}

/** The process table of macOS, which has no /proc. Starting `ps` is costly, so signal 0 goes first. */
export function psTable(): ProcessTable {
  function find(pids: number[]): ProcessInfo[] {
    const present = pids.filter(exists);
    return present.length > 0 ? rows(["-p", present.join(",")]) : [];
  }
  return {
    exists,
    find,
    survivors: (processes, thorough) =>
      thorough
        ? stillRunning({ find }, processes)
        : processes.filter(({ pid, start }) => start !== null && exists(pid)),
    all: () => rows(["-A"]),
    children: (pid) => rows(["-A"]).filter(({ parent, program }) => parent === pid && !/(^|\/)ps$/.test(program)),
    commandLine: (pid) => ps(["-p", String(pid), "-o", "args="]).trim(),
    folder(pid) {
      const listing = Bun.spawnSync(["/usr/sbin/lsof", "-a", "-d", "cwd", "-Fn", "-p", String(pid)], {
        timeout: 2_000,
      });
      return /^n(.*)$/m.exec(listing.stdout.toString())?.[1] ?? null;
    },
    environment: (pid, names) => {
      const withEnvironment = process.platform === "darwin" ? "-E" : "e";
      const words = ps([withEnvironment, "-p", String(pid), "-o", "args="]).trim();
      return pickVariables(words.split(/ (?=[A-Za-z_]\w*=)/), names);
    },
    startMatches: () => null,
  };
}
