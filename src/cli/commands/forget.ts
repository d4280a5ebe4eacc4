import { agentNamed } from "../../agents";
import { sessionRoute } from "../../core/model/routes";
import { ownId, type Session } from "../../core/model/session";
import { count } from "../../core/text";
import { copiesOf, sessionsToForget, sessionToForget } from "../../history/forgetting";
import { forgetTraces } from "../../history/traces";
import { Client } from "../client";
import { type JsonOption, print, printJson, warn } from "../output";
import { nameOrFolder } from "../project-name";
import { UsageError } from "../usage-error";
import { withHistory } from "../with-history";

export async function run(
  query: string | undefined,
  { json, project }: JsonOption & { project?: string },
): Promise<void> {
  if ((query && project) || (!query && !project)) throw new UsageError("Name one session, or give --project.");
  const { forgotten, running, copies } = await withHistory(async (history) => {
    const ids = query
      ? [await sessionToForget(history, query)]
      : await sessionsToForget(history, nameOrFolder(project ?? ""));
    const copies = copiesOf((await history.text()).database, ids);
    const live = forgetTraces(history.paths, await history.forget(ids));
    const ended = await endNotifiedSessions(live);
    if (ended.length > 0) forgetTraces(history.paths, ended);
    return { forgotten: ids, running: live.filter((id) => !ended.includes(id)), copies };
  });
  if (json) printJson({ forgotten });
  else print(`Forgot ${count(forgotten.length, "session")}. The agents' own files are untouched.`);
  for (const id of running) warn(`${id} is still running, so its row in \`status\` stays until it ends.`);
  for (const id of copies)
    warn(`${id} is a fork or a copy, and holds some of the same words. Forget it too if they must go.`);
}

/**
 * Ends the sessions that came from `notify` and have no process whose exit would end them, such as a finished
 * `beckon run`. Returns their ids.
 */
async function endNotifiedSessions(ids: string[]): Promise<string[]> {
  const client = new Client();
  const ended: string[] = [];
  for (const id of ids) {
    const { session } = await client.get<{ session: Session }>(sessionRoute(id));
    if (agentNamed(session.agent) || session.host !== "local" || session.pid !== null) continue;
    await client.post("/notify", { agent: session.agent, session: ownId(session), state: "ended" });
    ended.push(id);
  }
  return ended;
}
