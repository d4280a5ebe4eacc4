export function eventStreamReply(stream: ReadableStream<string>): Response {
  return new Response(stream, { headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-store" } });
}
