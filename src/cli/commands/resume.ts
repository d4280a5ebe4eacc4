import { sessionRoute } from "../../core/routes";
import type { JsonOption } from "../output";
import { withPastSession } from "../past-session";
import { printStarted, start } from "../starting";

export async function run(query: string, options: JsonOption): Promise<void> {
  printStarted(await withPastSession(query, (session) => start(sessionRoute(session, "resume"))), options);
}
