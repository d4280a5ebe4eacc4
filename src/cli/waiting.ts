// Waits for a session to reach a state, for `beckon wait` and the MCP tool of that name.
import type { Health } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import type { Session, State } from "../core/model/session";
import { STATES } from "../core/model/session";
import { Failure } from "../system/errors";
import { Client } from "./client";

export const AT_REST: State[] = STATES.filter((state) => state !== "working" && state !== "unreachable");

/**
 * Waits until a session is in one of `states`, however briefly, or has ended. The returned `state` is the one that it
 * reached, or null if `signal` aborted first.
 */
export async function waitFor(
  query: string,
  states: State[],
  signal?: AbortSignal,
): Promise<{ session: Session; state: State | null }> {
  const client = new Client();
  const current = async (name: string): Promise<Session> =>
    (await client.get<{ session: Session }>(sessionRoute(name))).session;
  const { cursor } = await client.get<Health>("/health");
  const session = await current(query);
  const ends = (state: State): boolean => states.includes(state) || state === "ended";
  if (ends(session.state)) return { session, state: session.state };
  for await (const event of client.follow(cursor, signal)) {
    if (event.type === "state" && event.session === session.id && ends(event.state))
      return { session: await current(session.id), state: event.state };
  }
  return { session: await current(session.id).catch(() => session), state: null };
}

export function statesIn(list: string): State[] {
  const names = list.split(",").map((name) => name.trim().toLowerCase());
  const unknown = names.find((name) => !STATES.some((state) => state === name));
  if (unknown !== undefined)
    throw new Failure("bad_request", `"${unknown}" is not a state. Choose from ${STATES.join(", ")}.`);
  return names as State[];
}
