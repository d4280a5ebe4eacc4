// A terminal is driven with the very program that runs it. The first one on the daemon's PATH may be missing, or
// of another version that cannot talk to it.
import type { ProcessInfo } from "../system/processes";
import type { Machine } from "./terminal";

/** The program of a multiplexer's server, even if an upgrade has replaced its file. `name` is the last resort. */
export async function serverProgram(server: ProcessInfo, name: string, { processes }: Machine): Promise<string> {
  if (server.program.startsWith("/")) return server.program;
  return (await processes.executable(server.pid)) ?? name;
}

/** The installed file of an app, which finds its other parts beside it. Failing that, its name. */
export async function appProgram(app: ProcessInfo, machine: Machine): Promise<string> {
  const program = await serverProgram(app, app.program, machine);
  return program.startsWith("/proc/") ? app.program : program;
}

/** What has been found out about running processes. A later holder of the same pid starts afresh. */
export class ByProcess<Fact> {
  readonly #facts = new Map<number, { start: string; fact: Fact }>();

  get({ pid, start }: ProcessInfo): Fact | undefined {
    const known = this.#facts.get(pid);
    return known?.start === start ? known.fact : undefined;
  }

  set({ pid, start }: ProcessInfo, fact: Fact): void {
    this.#facts.set(pid, { start, fact });
  }
}
