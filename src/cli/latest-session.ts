import { oneLine } from "../core/text";
import { listPast, pastOf } from "../history/past";
import { Failure } from "../system/errors";
import { scopeOf } from "../system/scope";
import { warn } from "./output";
import { withHistory } from "./with-history";

/**
 * Returns the session that `show`, `review` and `diff` mean when none is named: the one that was last active in this
 * folder's project, or else anywhere. It says which on standard error, so that a patch on standard output stays one.
 */
export async function latestSession(): Promise<string> {
  const { folder, holdsHome } = await scopeOf(process.cwd());
  return withHistory(async (history) => {
    const { database } = await history.text();
    const [here] = holdsHome ? [] : listPast(database, { project: folder }, 1);
    const latest = here ?? listPast(database, {}, 1)[0];
    if (!latest) throw new Failure("not_found", "There is no session in history yet. Start an agent as usual.");
    const { session, project, title } = pastOf(latest);
    warn(`The latest session${here ? " in this project" : ""}: ${oneLine(project, 40)} · ${oneLine(title, 80)}`);
    return session;
  });
}
