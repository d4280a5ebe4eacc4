import { sessionRoute } from "../../core/model/routes";
import { LOOKS, type Session } from "../../core/model/session";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, options: JsonOption): Promise<void> {
  const reply = await new Client().post<{ session: Session }>(sessionRoute(session, "seen"));
  if (options.json) printJson(reply);
  else if (reply.session.state === "idle") print(`${reply.session.id} is idle.`);
  else print(`Nothing changed: ${reply.session.id} ${LOOKS[reply.session.state].phrase}.`);
}
