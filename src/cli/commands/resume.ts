import { sessionRoute } from "../../core/model/routes";
import { printStarted, start } from "../launch";
import type { JsonOption } from "../output";
import { withPastSession } from "../past-session";

export async function run(query: string, options: JsonOption): Promise<void> {
  printStarted(await withPastSession(query, (session) => start(sessionRoute(session, "resume"))), options);
}
