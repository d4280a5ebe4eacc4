import { historyRoute, sessionRoute } from "../core/model/routes";
import type { Session } from "../core/model/session";
import { queryOf } from "./across-hosts";
import { Client } from "./client";

const REPLY_MS = 80_000;

/** Asks a session's host for its history. Returns null unless the session is on another machine. */
export async function fromItsHost<Reply>(
  query: string,
  part?: "review" | "diff",
  parameters: object = {},
): Promise<Reply | null> {
  const client = new Client();
  const found = await client.get<{ session: Session }>(sessionRoute(query)).catch(() => null);
  if (!found || found.session.host === "local") return null;
  return client.get(`${historyRoute(found.session.id, part)}?${queryOf(parameters)}`, REPLY_MS);
}
