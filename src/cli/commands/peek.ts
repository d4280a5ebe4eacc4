import type { Peeked } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, options: JsonOption): Promise<void> {
  const peeked = await new Client().get<Peeked>(sessionRoute(session, "screen"));
  if (options.json) printJson(peeked);
  else print(peeked.screen);
}
