import { matchSessions, needsUser } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { nearestNames } from "../system/nearest";

const CANDIDATES_NAMED = 5;

/** Finds a session by id, name or the start of its id. Live sessions come before ended ones. */
export function resolveSession(ledger: Ledger, query: string): SessionRecord {
  const exact = ledger.get(query);
  if (exact) return exact;
  // A session that has moved to the background is also found by the id that its agent now shows.
  const moved = ledger
    .live()
    .find(
      ({ agent, details: { ownId } }) =>
        ownId && query.length >= 8 && [ownId, `${agent}:${ownId}`].some((id) => id.startsWith(query)),
    );
  if (moved) return moved;
  const live = matchSessions(ledger.list(), query);
  const matches = live.length > 0 ? live : matchSessions(ledger.list({ ended: true }), query);
  const shown = JSON.stringify(oneLine(query, 80));
  if (matches.length > 1) {
    const ids = matches.slice(0, CANDIDATES_NAMED).map(({ id }) => id);
    throw new Failure(
      "ambiguous",
      `${shown} matches ${matches.length} sessions. Use an id, such as ${ids.join(", ")}.`,
    );
  }
  const found = matches[0] && ledger.get(matches[0].id);
  if (found) return found;
  const names = ledger.list().flatMap(({ project, title }) => [project, title]);
  const nearest = nearestNames(query, names);
  throw new Failure("not_found", `No session matches ${shown}.${nearest} See \`beckon status --all\`.`);
}

/** The session that needs its user most. Muted ones come last. */
export function mostUrgent(ledger: Ledger): SessionRecord {
  const waiting = ledger.list().filter(({ state }) => needsUser(state));
  const first = waiting.find(({ muted }) => !muted) ?? waiting[0];
  const found = first && ledger.get(first.id);
  if (!found) throw new Failure("not_found", "No session needs you. Name one to go to it anyway.");
  return found;
}
