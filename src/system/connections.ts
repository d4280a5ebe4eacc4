import type { ErrorReply } from "../core/model/replies";

const MOST_OPEN = 500;

/** The refusal for one request too many on a listener; null while there is room. Streams count for as long as they are open. */
export function refusalIfFull({ pendingRequests }: Bun.Server<undefined>): Response | null {
  if (pendingRequests <= MOST_OPEN) return null;
  const reply: ErrorReply = {
    error: { code: "rate_limited", message: `Beckon already has its limit of ${MOST_OPEN} open requests.` },
  };
  return Response.json(reply, { status: 429, headers: { Connection: "close" } });
}
