// Limits how many HTTP requests one listener has open at a time.
import type { ErrorReply } from "../core/model/replies";

const MOST_OPEN = 500;

/** Returns a 429 response if the listener is full, or else null. A stream counts for as long as it is open. */
export function refusalIfFull({ pendingRequests }: Bun.Server<undefined>): Response | null {
  if (pendingRequests <= MOST_OPEN) return null;
  const reply: ErrorReply = {
    error: { code: "rate_limited", message: `Beckon already has its limit of ${MOST_OPEN} open requests.` },
  };
  return Response.json(reply, { status: 429, headers: { Connection: "close" } });
}
