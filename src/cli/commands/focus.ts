import type { Focused } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { Client } from "../client";
import { type JsonOption, print, printJson, warn } from "../output";

export async function run(session: string | undefined, options: JsonOption): Promise<void> {
  const result = await new Client().post<Focused>(session === undefined ? "/focus" : sessionRoute(session, "focus"));
  if (options.json) printJson(result);
  else if (result.precision !== "none") print(`Went to the ${result.precision} of ${result.session}.`);
  if (result.hint) warn(result.hint);
  if (result.terminals.length === 0) process.exitCode = 1;
}
