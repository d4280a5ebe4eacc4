import { sessionRoute } from "../../core/model/routes";
import { call, isCode } from "../api";
import { readStored, writeStored } from "../stored";

/** The daemon waits for the agent's own evidence, which can take several seconds. */
const SEND_MS = 30_000;

/**
 * Posts a prompt with an id. If no response comes, the id is kept for the same words, even over a reload, and the daemon
 * then knows a second try for a repeat.
 */
export async function sendOnce<Reply>(session: string, action: "send" | "queue", text: string): Promise<Reply> {
  const key = `${action}-id:${session}`;
  const unanswered = readStored<{ id: string; text: string }>(key);
  const body = unanswered?.text === text ? unanswered : { id: crypto.randomUUID(), text };
  writeStored(key, body);
  try {
    const reply = await call<Reply>(sessionRoute(session, action), body, SEND_MS);
    writeStored(key, undefined);
    return reply;
  } catch (error) {
    if (isCode(error, "offline"))
      throw new Error("Your computer did not answer. Send it again: it will not run twice.");
    // The response may also have been lost between the daemon and the session's host.
    if (!isCode(error, "unreachable")) writeStored(key, undefined);
    throw error;
  }
}
