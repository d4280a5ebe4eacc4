import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, options: JsonOption & { off?: boolean }): Promise<void> {
  const reply = await new Client().post<{ session: Session }>(sessionRoute(session, "pin"), { pinned: !options.off });
  if (options.json) printJson(reply);
  else print(`${reply.session.pinned ? "Pinned" : "Unpinned"} ${reply.session.id}.`);
}
