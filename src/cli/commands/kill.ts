import { sessionRoute } from "../../core/model/routes";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(session: string, { json, force }: JsonOption & { force?: boolean }): Promise<void> {
  const reply = await new Client().post<{ session: string }>(sessionRoute(session, "kill"), { force });
  if (json) printJson(reply);
  else print(`${reply.session} has ended.`);
}
