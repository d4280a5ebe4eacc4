import type { Environment } from "../system/paths";
import type { RunResult } from "../system/run";
import { outputOf } from "./keyboard";
import { serverProgram } from "./program";
import type { Machine } from "./terminal";
import { TMUX_PROGRAM } from "./tmux";

const SERVER_GONE = /^(server exited|lost server)/;

/**
 * Starts a detached session on the user's usual server. Returns the command that attaches to the session, or null if
 * tmux is not installed.
 */
export async function openDetached(
  command: string[],
  machine: Machine,
  { TMUX_TMPDIR }: Environment = process.env,
): Promise<string[] | null> {
  const name = `beckon-${crypto.randomUUID().slice(0, 6)}`;
  const start = (program: string): Promise<RunResult> =>
    machine.run([program, "-u", "new-session", "-d", "-s", name, "-x", "120", "-y", "40", "--", ...command], {
      env: { TMUX: undefined, TMUX_TMPDIR },
      limitMs: 15_000,
    });
  let program = "tmux";
  let result = await start(program);
  if (result.outcome === "missing") return null;
  // A server exits with its last session, and drops a client that arrives just then. The next client starts a new one.
  // A server of another version drops a client in the same way, and takes only its own program.
  if (SERVER_GONE.test(result.stderr)) {
    for (program of ["tmux", ...(await serverPrograms(machine))]) {
      result = await start(program);
      if (!SERVER_GONE.test(result.stderr)) break;
    }
  }
  await outputOf("tmux", Promise.resolve(result));
  return [program, "attach", "-t", name];
}

async function serverPrograms(machine: Machine): Promise<Set<string>> {
  const servers = (await machine.processes.all()).filter(({ program, tty }) => !tty && TMUX_PROGRAM.test(program));
  return new Set(await Promise.all(servers.map((server) => serverProgram(server, "tmux", machine))));
}
