const HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-store",
  // nginx holds a response until its buffer is full, unless this header tells it not to.
  "X-Accel-Buffering": "no",
};

export function eventStreamReply(stream: ReadableStream<string>): Response {
  return new Response(stream, { headers: HEADERS });
}
