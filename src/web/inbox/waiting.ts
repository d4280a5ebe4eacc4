import { needingUser, type Session } from "../../core/model/session";
import { requestLink, sessionLink } from "../route";

/** A session that asks something opens at its request. */
export function rowLink({ id, request }: Session): string {
  return request ? requestLink(request.id) : sessionLink(id);
}

export function isOpened({ id, request }: Session, place: URLSearchParams): boolean {
  return place.get("session") === id || (request !== null && place.get("request") === request.id);
}

/** The next session that waits, after the one that is open. */
export function waitingLink(sessions: Session[], place: URLSearchParams): string | null {
  const waiting = needingUser(sessions);
  const next = waiting[(waiting.findIndex((session) => isOpened(session, place)) + 1) % waiting.length];
  return next ? rowLink(next) : null;
}
