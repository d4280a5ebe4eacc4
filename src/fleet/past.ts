// Finds the session that is to be reopened or forked, in the ledger or in history.
import type { Database } from "bun:sqlite";
import { existsSync } from "node:fs";
import { resolveSession } from "../actions/resolve";
import { agentNamed } from "../agents";
import type { Agent } from "../agents/agent";
import { agentOf, ownId } from "../core/model/session";
import type { Details } from "../core/state/signal";
import { PAGE_BYTES } from "../history/catch-up";
import { detailsOfPast, findPast, pastWith } from "../history/past";
import { TEXT_MIGRATIONS } from "../history/text-index";
import { openDatabase } from "../store/database";
import type { Ledger } from "../store/ledger";
import { isDamage } from "../store/recovery";
import { Failure, isFailure } from "../system/errors";
import type { Paths } from "../system/paths";

/** Queries the text index as it stands, without reading any transcript. Returns null if it is missing or damaged. */
export function inHistory<Found>(paths: Paths, look: (database: Database) => Found): Found | null {
  if (!existsSync(paths.text)) return null;
  try {
    using database = openDatabase(paths.text, TEXT_MIGRATIONS, PAGE_BYTES);
    return look(database);
  } catch (error) {
    // A damaged index must not break the menu. The next process that indexes history replaces it.
    if (isDamage(error) || isFailure(error, "damaged")) return null;
    throw error;
  }
}

interface Located {
  id: string;
  details: Details;
}

/** Finds a session that can be reopened: one that the daemon saw, or else one in history. */
export function findAnywhere(ledger: Ledger, paths: Paths, query: string): Located & { agent: Agent; cwd: string } {
  const { id, details } = locate(ledger, paths, query);
  const agent = agentNamed(agentOf(id));
  // An id comes from a file, and must not reach the agent as a flag.
  if (!agent || !details.cwd || ownId({ id, details }).startsWith("-"))
    throw new Failure("unable", `Beckon does not know how to reopen ${id}.`);
  return { id, details, agent, cwd: details.cwd };
}

function locate(ledger: Ledger, paths: Paths, query: string): Located {
  const seen = unlessNotFound(() => resolveSession(ledger, query));
  if (seen && seen.state !== "ended") return seen;
  const row = unlessNotFound(() =>
    inHistory(paths, (database) => (seen ? pastWith(database, seen.id) : findPast(database, query))),
  );
  // History lacks the session, so this returns the ledger's record, or throws the usual "not found".
  if (!row) return resolveSession(ledger, query);
  const stored = detailsOfPast(row);
  // A conversation may have moved to another id while no daemon was watching.
  const latest = ledger.get(`${row.agent}:${ownId({ id: row.key, details: stored })}`);
  const known = latest ?? ledger.get(row.key);
  const { cwd = stored.cwd, configFolder = stored.configFolder, ownId: ledgersId } = known?.details ?? {};
  // History knows the newest of the agent's ids that it has read, so the ledger's wins only if history has not read it.
  const isUnread = ledgersId && !inHistory(paths, (database) => pastWith(database, `${row.agent}:${ledgersId}`));
  const details = { ...known?.details, cwd, configFolder, ownId: isUnread ? ledgersId : stored.ownId };
  return { id: known?.id ?? row.key, details };
}

function unlessNotFound<Found>(find: () => Found): Found | null {
  try {
    return find();
  } catch (error) {
    if (isFailure(error, "not_found")) return null;
    throw error;
  }
}
