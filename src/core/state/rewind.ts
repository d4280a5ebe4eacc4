import { remember, type SessionRecord } from "./record";

/** Any number that is this large is a time. */
const EARLIEST_TIME = 1e12;

/** The clock was set back. Evidence is ordered by time, so all that is known moves back with it, or the next would seem old. */
export function rewind(session: SessionRecord, ms: number): void {
  const shift = (holder: object): void => {
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value === "number" && value > EARLIEST_TIME) Object.assign(holder, { [key]: value - ms });
      else if (typeof value === "object" && value !== null) shift(value);
    }
  };
  shift(session);
  // A finished turn's wait is named by its time, and is still the same wait.
  const end = session.turn?.end;
  if (end && session.wait === `${end.outcome}:${end.at + ms}`) {
    const wait = `${end.outcome}:${end.at}`;
    if (session.announced.includes(session.wait)) remember(session.announced, wait);
    session.wait = wait;
  }
}
