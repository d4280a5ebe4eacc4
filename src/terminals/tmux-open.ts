import type { Environment } from "../system/paths";
import type { RunResult } from "../system/run";
import { outputOf } from "./keyboard";
import type { Machine } from "./terminal";

const SERVER_GONE = /^(server exited|lost server)/;

/** Starts a detached session on the user's usual server, and gives the command that attaches to it. Null with no tmux. */
export async function openDetached(
  command: string[],
  { run }: Machine,
  { TMUX_TMPDIR }: Environment = process.env,
): Promise<string[] | null> {
  const name = `beckon-${crypto.randomUUID().slice(0, 6)}`;
  const start = (): Promise<RunResult> =>
    run(["tmux", "-u", "new-session", "-d", "-s", name, "-x", "120", "-y", "40", "--", ...command], {
      env: { TMUX: undefined, TMUX_TMPDIR },
      limitMs: 15_000,
    });
  // A server exits with its last session, and drops a client that arrives just then. The next client starts a new one.
  const starting = start().then((result) => (SERVER_GONE.test(result.stderr) ? start() : result));
  if ((await starting).outcome === "missing") return null;
  await outputOf("tmux", starting);
  return ["tmux", "attach", "-t", name];
}
