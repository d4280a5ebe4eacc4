import { Hono } from "hono";
import * as v from "valibot";
import type { EventLog } from "../../store/events";
import { Count, checked, isOn } from "../input";
import type { Services } from "../services";
import { eventStreamReply } from "../streams";

const HEARTBEAT_MS = 25_000;

const Query = v.object({ since: Count, last: Count, follow: v.optional(v.string(), "true") });

export function eventRoutes({ ledger }: Services): Hono {
  return new Hono().get("/events", (context) => {
    const resumeFrom = context.req.header("Last-Event-ID") || context.req.query("since");
    const { since, last = 0, follow } = checked(Query, { ...context.req.query(), since: resumeFrom });
    const latest = ledger.events.latestCursor();
    // A cursor from the future belongs to a database that has since been replaced.
    const cursor = Math.min(since ?? latest - last, latest);
    return eventStreamReply(eventStream(ledger.events, cursor, isOn(follow)));
  });
}

/** Reads from the log as fast as the client takes it, so a slow client costs no memory and misses nothing. */
function eventStream(log: EventLog, from: number, follow: boolean): ReadableStream<string> {
  let cursor = from;
  let cancelled = false;
  let wake = (): void => {};

  function nextEventOrHeartbeat(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => wake(), HEARTBEAT_MS);
      const unsubscribe = log.onAppend(() => wake());
      wake = () => {
        clearTimeout(timer);
        unsubscribe();
        resolve();
      };
    });
  }

  return new ReadableStream({
    start: (stream) => stream.enqueue(": connected\n\n"),
    async pull(stream) {
      if (follow && log.latestCursor() <= cursor) await nextEventOrHeartbeat();
      if (cancelled) return;
      const events = log.after(cursor);
      if (events.length === 0 && !follow) return stream.close();
      cursor = events.at(-1)?.cursor ?? cursor;
      stream.enqueue(
        events.map((event) => `id: ${event.cursor}\ndata: ${JSON.stringify(event)}\n\n`).join("") || ":\n\n",
      );
    },
    cancel() {
      cancelled = true;
      wake();
    },
  });
}
