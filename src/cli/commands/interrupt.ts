import { sessionRoute } from "../../core/model/routes";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, options: JsonOption): Promise<void> {
  const reply = await new Client().post<{ session: string }>(sessionRoute(session, "interrupt"));
  if (options.json) printJson(reply);
  else print(`Interrupted ${reply.session}.`);
}
