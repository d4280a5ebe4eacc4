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

/** Looks into history as it stands, without reading any transcript. */
export function inHistory<Found>(paths: Paths, look: (database: Database) => Found): Found | null {
  if (!existsSync(paths.text)) return null;
  try {
    using database = openDatabase(paths.text, TEXT_MIGRATIONS, PAGE_BYTES);
    return look(database);
  } catch (error) {
    // The menu must not go down with an index, which its next reader replaces.
    if (isDamage(error) || isFailure(error, "damaged")) return null;
    throw error;
  }
}

interface Located {
  id: string;
  details: Details;
}

/** A session that can be reopened: one that the daemon saw, or else one in history. */
export function findAnywhere(ledger: Ledger, paths: Paths, query: string): Located & { agent: Agent; cwd: string } {
  const { id, details } = locate(ledger, paths, query);
  const agent = agentNamed(agentOf(id));
  // An id comes from a file, and must not reach the agent as a flag.
  if (!agent || !details.cwd || ownId({ id, details }).startsWith("-"))
    throw new Failure("unable", `Beckon does not know how to reopen ${id}.`);
  return { id, details, agent, cwd: details.cwd };
}

function locate(ledger: Ledger, paths: Paths, query: string): Located {
  const seen = orNull(() => resolveSession(ledger, query));
  if (seen && seen.state !== "ended") return seen;
  const row = orNull(() =>
    inHistory(paths, (database) => (seen ? pastWith(database, seen.id) : findPast(database, query))),
  );
  // This says that there is no such session, unless only the daemon knows it.
  if (!row) return resolveSession(ledger, query);
  const stored = detailsOfPast(row);
  // A conversation may have moved to another id while no daemon was watching.
  const latest = ledger.get(`${row.agent}:${ownId({ id: row.key, details: stored })}`);
  const known = latest ?? ledger.get(row.key);
  const { cwd = stored.cwd, configFolder = stored.configFolder, ownId: own } = known?.details ?? {};
  // Of the ids that history has read, it knows the newest.
  const isUnread = own && !inHistory(paths, (database) => pastWith(database, `${row.agent}:${own}`));
  const details = { ...known?.details, cwd, configFolder, ownId: isUnread ? own : stored.ownId };
  return { id: known?.id ?? row.key, details };
}

function orNull<Found>(find: () => Found): Found | null {
  try {
    return find();
  } catch (error) {
    if (isFailure(error, "not_found")) return null;
    throw error;
  }
}
