import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, words: string[], options: JsonOption): Promise<void> {
  const reply = await new Client().post<{ session: Session }>(sessionRoute(session, "group"), {
    name: words.join(" "),
  });
  const { id, group } = reply.session;
  if (options.json) printJson(reply);
  else print(`${id} is in ${group === null ? "no group" : `"${group}"`}.`);
}
