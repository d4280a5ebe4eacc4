import { LOOKS } from "../../core/model/session";
import { Failure } from "../../system/errors";
import { parseDuration } from "../duration";
import { type JsonOption, print, printJson } from "../output";
import { AT_REST, statesIn, waitFor } from "../waiting";

export async function run(query: string, options: JsonOption & { for?: string; timeout?: string }): Promise<void> {
  const states = options.for === undefined ? AT_REST : statesIn(options.for);
  const limit =
    options.timeout === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * parseDuration(options.timeout)));
  const { session, state } = await waitFor(query, states, limit);
  if (state === null) throw new Failure("timeout", `Timed out: ${session.id} ${LOOKS[session.state].phrase}.`);
  if (!states.includes(state)) throw new Failure("ended", `${session.id} has ended.`);
  if (options.json) printJson({ session, state });
  else print(state);
}
