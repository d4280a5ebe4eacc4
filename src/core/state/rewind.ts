import { remember, type SessionRecord } from "./record";

/** A smaller value, such as the 0 that stands for "never", did not come from the clock and is left alone. */
const EARLIEST_TIME = 1e12;

/**
 * Moves every time in the record back by `ms`, after the clock was set back. Evidence is ordered by time, so new
 * signals would otherwise seem old. A mirror stays as it is, since its times are by another machine's clock.
 */
export function rewind(session: SessionRecord, ms: number): void {
  function shift<Field extends string>(
    holder: { [Name in Field]?: number | null } | null | undefined,
    ...fields: Field[]
  ): void {
    if (!holder) return;
    for (const field of fields) {
      const time = holder[field];
      if (time && time > EARLIEST_TIME) holder[field] = time - ms;
    }
  }

  shift(session, "since", "openedAt", "endedAt", "lastAnswerAt", "wakeBy");
  shift(session.details, "queueSentAfter");
  shift(session.turn, "startedAt", "transcriptAt", "resumedAt", "emptySince");
  shift(session.turn?.end, "at");
  for (const call of session.calls) shift(call, "at", "hookedAt", "startedAt");
  // The dialog may share its request with a call, and that request must move only once.
  const requests = new Set([...session.calls, session.dialog].map((holder) => holder?.request));
  for (const request of requests) shift(request, "openedAt");
  for (const call of session.closedCalls) shift(call, "at");
  for (const subagent of session.subagents) shift(subagent, "at");
  shift(session.dialog, "at");
  shift(session.form, "at");
  shift(session.reported, "at");
  shift(session.unsettled, "at");
  shift(session.declared, "expiresAt");
  renameWait(session, ms);
}

/** The id of a finished turn's wait contains the time of its end. The wait is the same, and must not alert again. */
function renameWait(session: SessionRecord, ms: number): void {
  const end = session.turn?.end;
  if (!end || session.wait !== `${end.outcome}:${end.at + ms}`) return;
  const wait = `${end.outcome}:${end.at}`;
  if (session.announced.includes(session.wait)) remember(session.announced, wait);
  session.wait = wait;
}
