import { type ActionContext, freshSession } from "../actions/context";
import { processAtTerminal } from "../actions/focus";
import { interruptSession } from "../actions/interrupt";
import { codeOf, Failure } from "../system/errors";
import { pollUntil } from "../system/poll";
import { isRunning } from "../system/processes";

const EXIT_MS = 8_000;

/** Asks a session's process to exit, or with `force` kills it. */
export async function killSession(context: ActionContext, id: string, force: boolean): Promise<void> {
  const { ledger, machine } = context;
  const session = await freshSession(context, id);
  const target = processAtTerminal(session);
  if (!target?.start)
    throw new Failure("unable", "Beckon cannot tell which process is this session's, so it ended none.");
  // A shared server would carry on with the turn after its terminal had closed.
  if (session.details.shared && session.turn && !session.turn.end) await interruptSession(context, id);

  const runs = (): Promise<boolean> => isRunning(machine.processes, target);
  try {
    if (await runs()) {
      // A suspended process could not act on SIGTERM, so it is resumed first.
      process.kill(target.pid, "SIGCONT");
      process.kill(target.pid, force ? "SIGKILL" : "SIGTERM");
    }
  } catch (error) {
    if (codeOf(error) !== "ESRCH") throw error;
  }
  const exited = await pollUntil(EXIT_MS, async () => !(await runs()), 50);
  if (!exited) throw new Failure("unconfirmed", "It has not exited yet. Wait, or use --force.");
  await context.catchUp();
  ledger.apply(id, [
    { kind: "exited", pid: session.process?.pid ?? null, reason: "you ended it", source: "user", at: Date.now() },
  ]);
}
