import { historyRoute, sessionRoute } from "../core/model/routes";
import type { Session } from "../core/model/session";
import { Client } from "./client";

const REPLY_MS = 80_000;

/** History's answer about another machine's session, from that machine. Null for any other session. */
export async function fromItsHost<Reply>(query: string, part?: "review" | "diff"): Promise<Reply | null> {
  const client = new Client();
  const found = await client.get<{ session: Session }>(sessionRoute(query)).catch(() => null);
  if (!found || found.session.host === "local") return null;
  return client.get(historyRoute(found.session.id, part), REPLY_MS);
}
