// Reads a stored conversation a page at a time. A cursor is the id of the entry at a page's edge, which a reindex keeps.
import type { Database } from "bun:sqlite";
import type { Entry } from "../core/model/conversation";
import type { PastConversation } from "../core/model/history";
import { Failure } from "../system/errors";
import { CONVERSATION, type EntryRow, entryOf } from "./past";

/** With none of the three entries, the page is the conversation's last. */
export interface PageRequest {
  limit: number;
  before?: number;
  after?: number;
  around?: number;
}

/** A place in the conversation's order, which is by time and then by row. */
type Place = [at: number, row: number];

const END: Place = [Number.MAX_SAFE_INTEGER, 0];

export function pageOfPast(
  database: Database,
  session: number,
  wanted: PageRequest,
): Omit<PastConversation, "session"> {
  const { limit, before, after, around } = wanted;
  const anchor = before ?? after ?? around;
  const [at, row] = anchor === undefined ? END : placeOf(database, session, anchor);
  // The page is taken from the two sides of a cut, which falls before the anchor unless the page follows that.
  const cut: Place = [at, after === undefined ? row : row + 1];
  const mostEarlier = after === undefined ? limit : 0;
  const mostLater = (after ?? around) === undefined ? 0 : limit;
  // One entry more on each side tells whether there is another page.
  const earlier = nearest(database, session, "earlier", cut, mostEarlier + 1);
  const later = nearest(database, session, "later", cut, mostLater + 1);

  const earlierShare = Math.max(Math.floor(limit / 2), limit - Math.min(later.length, mostLater));
  const earlierCount = Math.min(earlier.length, mostEarlier, earlierShare);
  const laterCount = Math.min(later.length, mostLater, limit - earlierCount);
  const entries = [...earlier.slice(0, earlierCount).reverse(), ...later.slice(0, laterCount)];
  const cursorAt = (edge: Entry | undefined): number | null => (edge ? Number(edge.id) : null);
  return {
    entries,
    before: earlier.length > earlierCount ? cursorAt(entries[0]) : null,
    after: later.length > laterCount ? cursorAt(entries.at(-1)) : null,
  };
}

/** A subagent's entry is never shown, but it has a place too. */
function placeOf(database: Database, session: number, entry: number): Place {
  const [place] = database
    .query(`${CONVERSATION} SELECT coalesce(at, 0), id FROM conversation WHERE key = ?2`)
    .values(session, entry);
  if (!place) throw new Failure("not_found", `The conversation has no entry ${entry}.`);
  return place as Place;
}

/** Lists the shown entries on one side of the cut, the nearest first. Only their own text is read. */
function nearest(database: Database, session: number, side: "earlier" | "later", cut: Place, limit: number): Entry[] {
  const [comparison, direction] = side === "earlier" ? ["<", "DESC"] : [">=", "ASC"];
  const order = `ORDER BY coalesce(at, 0) ${direction}, id ${direction}`;
  return database
    .query<EntryRow, number[]>(
      `${CONVERSATION} SELECT * FROM entries WHERE id IN (
         SELECT id FROM conversation WHERE NOT aside AND (coalesce(at, 0), id) ${comparison} (?2, ?3) ${order} LIMIT ?4
       ) ${order}`,
    )
    .all(session, ...cut, limit)
    .map(entryOf);
}
