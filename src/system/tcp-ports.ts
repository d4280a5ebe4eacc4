import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { appleProgram } from "./platform";
import type { Run } from "./run";

/** Returns the local ports of a process's TCP sockets. There are none where the system hides them. */
export async function tcpPortsOf(pid: number, platform: string, run: Run): Promise<number[]> {
  if (platform !== "darwin") return inProc(pid);
  const { stdout } = await run([appleProgram("/usr/sbin/lsof"), "-a", "-n", "-P", "-iTCP", "-Fn", "-p", String(pid)]);
  return Array.from(stdout.matchAll(/^n.*:(\d+)->/gm), ([, port]) => Number(port));
}

function inProc(pid: number): number[] {
  const files = orElse(() => readdirSync(`/proc/${pid}/fd`), []);
  const open = new Set(files.map((file) => orElse(() => readlinkSync(`/proc/${pid}/fd/${file}`), "")));
  // A row's second column is the local address and port in hexadecimal, and its tenth is the socket's inode.
  return ["tcp", "tcp6"]
    .flatMap((table) => orElse(() => readFileSync(`/proc/${pid}/net/${table}`, "utf8"), "").split("\n"))
    .map((row) => row.trim().split(/\s+/))
    .filter((columns) => open.has(`socket:[${columns[9]}]`))
    .map(([, local = ""]) => Number.parseInt(local.slice(-4), 16));
}

/** A process can end at any moment, and another user's cannot be read. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}
