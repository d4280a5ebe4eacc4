import { statSync } from "node:fs";
import type { ProcessId } from "../core/state/signal";
import type { ProcessTable } from "../system/processes";

/** A key moves its terminal's access time, though some kernels round that down to 8 seconds. */
const TYPED_MS = 12_000;

/** The tty is cached, since a process keeps its terminal and `wasTypedAt` is called every second. */
const ttys = new WeakMap<ProcessId, string>();

/** Whether a key was just pressed in the process's terminal. This is far cheaper than running `ps`. */
export async function wasTypedAt(processes: ProcessTable, process: ProcessId, now: number): Promise<boolean> {
  const tty = ttys.get(process) ?? (await processes.lineage(process.pid))[0]?.tty;
  if (tty) ttys.set(process, tty);
  const typedAt = (tty && statSync(tty, { throwIfNoEntry: false })?.atimeMs) || 0;
  return now - typedAt < TYPED_MS;
}
