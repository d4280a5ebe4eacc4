import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { oneLine } from "../../core/text";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, words: string[], options: JsonOption): Promise<void> {
  const reply = await new Client().post<{ session: Session }>(sessionRoute(session, "rename"), {
    name: words.join(" "),
  });
  if (options.json) printJson(reply);
  else print(`${reply.session.id} is called "${oneLine(reply.session.title)}".`);
}
