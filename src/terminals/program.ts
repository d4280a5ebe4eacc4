// A terminal is driven with the very program that runs it. The first one on the daemon's PATH may be missing, or
// of another version that cannot talk to it.
import type { ProcessInfo } from "../system/processes";
import type { Machine } from "./terminal";

/** Returns the program of a multiplexer's server, even if an upgrade has replaced its file. `name` is the fallback. */
export async function serverProgram(server: ProcessInfo, name: string, { processes }: Machine): Promise<string> {
  if (server.program.startsWith("/")) return server.program;
  return (await processes.executable(server.pid)) ?? name;
}

/** Returns an app's installed file, or else its name. A /proc path will not do, as an app finds its parts beside it. */
export async function appProgram(app: ProcessInfo, machine: Machine): Promise<string> {
  const program = await serverProgram(app, app.program, machine);
  return program.startsWith("/proc/") ? app.program : program;
}

/** Caches one value for each running process. A later process with the same pid does not get the earlier one's. */
export class ProcessCache<Value> {
  readonly #entries = new Map<number, { start: string; value: Value }>();

  get({ pid, start }: ProcessInfo): Value | undefined {
    const known = this.#entries.get(pid);
    return known?.start === start ? known.value : undefined;
  }

  set({ pid, start }: ProcessInfo, value: Value): void {
    this.#entries.set(pid, { start, value });
  }
}
