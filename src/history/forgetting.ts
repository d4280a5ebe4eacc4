// Works out which sessions `beckon forget` is about. `History.forget` and traces.ts do the deleting.
import type { Database } from "bun:sqlite";
import { dirname } from "node:path";
import type { ProjectLocation } from "../core/folders";
import { ownId, withAgentFolded } from "../core/model/session";
import { Failure, isFailure } from "../system/errors";
import { noSuchProject } from "../system/nearest";
import type { History } from ".";
import { findPast } from "./past";
import { projectMatcher } from "./projects";
import { watchedSessions } from "./traces";

type Known = ProjectLocation & { id: string };

/** Every session of which anything is stored: excluded ones too, and those that only the daemon has seen. */
async function knownTo(history: History): Promise<Known[]> {
  const indexed = [await history.usage(), await history.text()].flatMap(({ database }) =>
    database.query<Known, []>("SELECT key AS id, project, cwd FROM sessions WHERE hidden IS NOT 'forgotten'").all(),
  );
  return [...indexed, ...watchedSessions(history.paths)];
}

export async function sessionToForget(history: History, query: string): Promise<string> {
  const known = await knownTo(history);
  try {
    return findPast((await history.text()).database, query, { strict: true }).key;
  } catch (error) {
    const unlisted = known.find(({ id }) => withAgentFolded(id) === withAgentFolded(query) || ownId({ id }) === query);
    if (!unlisted || !isFailure(error, "not_found")) throw error;
    return unlisted.id;
  }
}

export async function sessionsToForget(history: History, project: string): Promise<string[]> {
  const known = await knownTo(history);
  const ids = new Set(known.filter(projectMatcher([project])).map(({ id }) => id));
  if (ids.size === 0) throw new Failure("not_found", `${noSuchProject(project, known)} See \`beckon usage project\`.`);
  return [...new Set([...ids, ...placelessBeside((await history.text()).database, ids)])];
}

/**
 * A transcript with no message in it names no project. It is taken to be in this one if all the files beside it are.
 */
function placelessBeside(database: Database, ids: Set<string>): string[] {
  const files = database
    .query<{ key: string; path: string; cwd: string | null }, []>(
      "SELECT key, path, cwd FROM files JOIN sessions ON key = session WHERE path LIKE '/%'",
    )
    .all();
  return Array.from(Map.groupBy(files, ({ path }) => dirname(path)).values()).flatMap((beside) => {
    const placed = beside.filter(({ cwd }) => cwd !== null);
    return placed.length > 0 && placed.every(({ key }) => ids.has(key)) ? beside.map(({ key }) => key) : [];
  });
}

/** The other sessions that have one of these sessions' prompts, under the same id. */
export function copiesOf(database: Database, ids: string[]): string[] {
  return database
    .query(
      `WITH own AS (SELECT member FROM members WHERE key IN (SELECT value FROM json_each(?)))
       SELECT DISTINCT members.key FROM entries JOIN members ON member = session
       WHERE role = 'user' AND session NOT IN own
         AND (entries.key, text) IN (SELECT key, text FROM entries WHERE role = 'user' AND session IN own)`,
    )
    .values(JSON.stringify(ids))
    .flat()
    .map(String);
}
