import { useEffect, useState } from "preact/hooks";
import type { RequestDetail } from "../../core/model/answer";
import type { OpenRequest } from "../../core/model/replies";
import { requestRoute } from "../../core/model/routes";
import type { AgentRequest, Session } from "../../core/model/session";
import { call } from "../api";

/** An agent may report its dialog a moment before it offers a way to answer. */
const OFFER_MS = 400;
const RETRY_MS = 2_000;
const SNAPSHOT_LAG_MS = 3_000;

/** A request, with the session that asks it. */
export interface Asked {
  session: Session;
  request: AgentRequest;
  /** The detail is null if only the terminal can answer, or while it cannot be fetched. */
  detail: RequestDetail | null;
}

interface Fetch {
  detail: RequestDetail | null;
  /** The request could be answered when it was fetched, so a missing detail is a failure. */
  wasAnswerable: boolean;
}

const answeredAt = new Map<string, number>();

/** The response to an answer can come before the snapshot that no longer has its request. */
export function noteAnswered(id: string): void {
  answeredAt.set(id, Date.now());
}

export function isAnswerable({ can }: Session): boolean {
  return can.includes("answer");
}

/** Fetches the content of each open request once. A request is listed only then, so that its card appears whole. */
export function useRequests(sessions: Session[], online: boolean): Asked[] {
  const [fetches, setFetches] = useState(new Map<string, Fetch>());
  const open = sessions.flatMap((session) => (session.request ? { session, request: session.request } : []));
  const wanted = open.flatMap(({ session, request: { id } }) => {
    const known = fetches.get(id);
    if (!known) return { id, session, delay: isAnswerable(session) ? 0 : OFFER_MS };
    if (known.detail || !isAnswerable(session)) return [];
    return { id, session, delay: known.wasAnswerable ? RETRY_MS : 0 };
  });

  useEffect(() => {
    if (!online || wanted.length === 0) return;
    let isCurrent = true;
    async function fetchAll(): Promise<void> {
      const fetched = await Promise.all(
        wanted.map(async ({ id, session }): Promise<[string, Fetch]> => {
          const reply = await call<OpenRequest>(requestRoute(id)).catch(() => null);
          return [id, { detail: reply?.detail ?? null, wasAnswerable: isAnswerable(session) }];
        }),
      );
      const stillOpen = [...fetches].filter(([id]) => open.some(({ request }) => request.id === id));
      if (isCurrent) setFetches(new Map([...stillOpen, ...fetched]));
    }
    const timer = setTimeout(fetchAll, Math.min(...wanted.map(({ delay }) => delay)));
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [wanted.map(({ id, delay }) => `${id} ${delay}`).join(), fetches, online]);

  return open.flatMap((asked) => {
    const known = fetches.get(asked.request.id);
    const isAnswered = Date.now() - (answeredAt.get(asked.request.id) ?? 0) < SNAPSHOT_LAG_MS;
    return known && !isAnswered ? { ...asked, detail: known.detail } : [];
  });
}
