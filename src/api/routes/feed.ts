import { Hono } from "hono";
import * as v from "valibot";
import { describeRequest } from "../../actions/answer";
import type { LoggedEvent } from "../../core/model/event";
import { standingWait } from "../../core/state/waits";
import { INSTANCE } from "../../hosts";
import type { Feed } from "../../hosts/protocol";
import { VERSION } from "../../system/version";
import { Count, checked } from "../input";
import type { Services } from "../services";
import { eventStreamReply } from "../streams";

const HEARTBEAT_MS = 10_000;

/** `GET /v1/feed`: what another machine needs to mirror this one. Mirrored sessions are left out, so hosts can add each other. */
export function feedRoutes({ ledger, actionContext }: Services): Hono {
  const readers = new Set<(id: string) => void>();
  ledger.onChange((_before, { id, mirror }) => {
    if (!mirror) for (const onChange of readers) onChange(id);
  });

  function feedOf(after: number, changed: Set<string>, full: boolean): Feed {
    const isOwn = (id: string): boolean => {
      const session = ledger.get(id);
      // A practice request is for the person at this computer.
      return session?.mirror === null && !session.details.practice;
    };
    const events: LoggedEvent[] = ledger.events
      .after(after, -1)
      .filter(({ type, session }) => type === "state" && isOwn(session));
    const records = [...new Set([...changed, ...events.map(({ session }) => session)])]
      .filter(isOwn)
      .flatMap((id) => ledger.get(id) ?? []);
    const sessions = records.map((record) => {
      const session = ledger.present(record);
      const detail = session.request && describeRequest(actionContext, session.request.id).detail;
      return { session, detail, wait: standingWait(record) };
    });
    return {
      time: new Date().toISOString(),
      version: VERSION,
      instance: INSTANCE,
      full,
      cursor: ledger.events.latestCursor(),
      events,
      sessions,
    };
  }

  function stream(since: number | undefined): ReadableStream<string> {
    const changed = new Set(ledger.live().map(({ id }) => id));
    let cursor = Math.min(since ?? Infinity, ledger.events.latestCursor());
    let full = true;
    let wake: (() => void) | undefined;
    const onChange = (id: string): void => {
      changed.add(id);
      wake?.();
    };
    readers.add(onChange);
    return new ReadableStream({
      async pull(controller) {
        const next = Promise.withResolvers<void>();
        const timer = setTimeout(next.resolve, wake && changed.size === 0 ? HEARTBEAT_MS : 0);
        wake = next.resolve;
        await next.promise;
        clearTimeout(timer);
        if (!readers.has(onChange)) return;
        const feed = feedOf(cursor, changed, full);
        full = false;
        cursor = feed.cursor;
        changed.clear();
        controller.enqueue(`data: ${JSON.stringify(feed)}\n\n`);
      },
      cancel() {
        readers.delete(onChange);
      },
    });
  }

  return new Hono().get("/feed", (context) => {
    const { since } = checked(v.object({ since: Count }), context.req.query());
    return eventStreamReply(stream(since));
  });
}
