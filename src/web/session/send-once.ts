// Each prompt is posted with an id. If no response comes, the page keeps that id, even over a reload, and the daemon then
// knows a second try for a repeat.
import type { Entry } from "../../core/model/conversation";
import { sessionRoute } from "../../core/model/routes";
import { call, isCode } from "../api";
import { readStored, writeStored } from "../stored";

/** The daemon waits for the agent's own evidence, which can take several seconds. */
const SEND_MS = 30_000;

export type Delivery = "send" | "queue";

interface Unanswered {
  id: string;
  text: string;
  delivery: Delivery;
  /** The id of the conversation's last entry at the time, if that was known. */
  after: string | undefined;
}

const keyOf = (session: string): string => `unanswered:${session}`;

/** The same words are tried again in the same way, whichever button was pressed the second time. */
export async function sendOnce<Reply>(session: string, wanted: Omit<Unanswered, "id">): Promise<Reply> {
  const earlier = readStored<Unanswered>(keyOf(session));
  const attempt = earlier?.text === wanted.text ? earlier : { ...wanted, id: crypto.randomUUID() };
  writeStored(keyOf(session), attempt);
  try {
    const reply = await call<Reply>(
      sessionRoute(session, attempt.delivery),
      { id: attempt.id, text: attempt.text },
      SEND_MS,
    );
    writeStored(keyOf(session), undefined);
    return reply;
  } catch (error) {
    if (isCode(error, "offline"))
      throw new Error("Your computer did not answer. Send it again: it will not run twice.");
    // The response may also have been lost between the daemon and the session's host.
    if (!isCode(error, "unreachable")) writeStored(keyOf(session), undefined);
    throw error;
  }
}

/**
 * Returns the text of an unanswered prompt that the conversation now shows, and forgets its id. The same words are then
 * a new prompt, and not a repeat.
 */
export function takeArrived(session: string, entries: Entry[]): string | null {
  const unanswered = readStored<Unanswered>(keyOf(session));
  const place = unanswered ? entries.findIndex(({ id }) => id === unanswered.after) : -1;
  if (!unanswered || place < 0) return null;
  if (!entries.slice(place + 1).some(({ role, text }) => role === "user" && text.trim() === unanswered.text.trim()))
    return null;
  writeStored(keyOf(session), undefined);
  return unanswered.text;
}
