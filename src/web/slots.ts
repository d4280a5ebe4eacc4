import { useEffect, useRef, useState } from "preact/hooks";
import type { OpenRequest } from "../core/model/replies";
import { requestRoute } from "../core/model/routes";
import type { Session } from "../core/model/session";
import { call } from "./api";
import { readStored } from "./stored";

const LINGER_MS = 2_000;
/** An agent may report its dialog a moment before it offers a way to answer. */
const OFFER_MS = 400;

/** A card's place on the page. It outlasts its request, so that the cards below it stay where they are. */
export interface Slot extends Omit<OpenRequest, "session"> {
  session: Session;
  closedAt: number | null;
  /** What this page did with it. */
  outcome: string | null;
}

export interface Draft {
  reason?: string;
  choices?: { labels: string[]; own: string }[];
}

export function draftKey({ request }: Slot): string {
  return `answer:${request.id}`;
}

function holdsTyping(slot: Slot): boolean {
  const draft = readStored<Draft>(draftKey(slot));
  return !slot.outcome && Boolean(draft?.reason || draft?.choices?.some(({ own }) => own));
}

function withoutTrailing(slots: Slot[], isSpent: (slot: Slot) => boolean): Slot[] {
  const kept = slots.findLastIndex((slot) => slot.closedAt === null || !isSpent(slot) || holdsTyping(slot)) + 1;
  return kept === slots.length ? slots : slots.slice(0, kept);
}

export interface Slots {
  slots: Slot[];
  settle(id: string, outcome: string): void;
  dismiss(id: string): void;
}

/** New cards join at the end, whole, and spent ones leave only from the end or when the user says so. */
export function useSlots(sessions: Session[]): Slots {
  const [slots, setSlots] = useState<Slot[]>([]);
  const loaded = useRef(new Set<string>());
  const loading = useRef(Promise.resolve());

  useEffect(() => {
    const asking = sessions.filter(({ request }) => request);
    const keyOf = ({ request, can }: Session): string => `${request?.id} ${can.includes("answer")}`;
    const fresh = asking.filter((session) => !loaded.current.has(keyOf(session)));
    loaded.current = new Set(asking.map(keyOf));
    const replies = Promise.all(
      fresh.map((session) => load(session).catch(() => void loaded.current.delete(keyOf(session)))),
    );
    loading.current = loading.current.then(async () => {
      const arrived = (await replies).filter((slot) => slot !== undefined);
      if (arrived.length > 0) setSlots((before) => arrived.reduce(placed, before));
    });
  }, [sessions]);

  useEffect(() => {
    const isStale = ({ request, closedAt }: Slot): boolean =>
      closedAt === null && !sessions.some((session) => session.request?.id === request.id);
    if (slots.some(isStale))
      setSlots((before) => before.map((slot) => (isStale(slot) ? { ...slot, closedAt: Date.now() } : slot)));
    const sweep = (): void =>
      setSlots((before) =>
        document.hidden
          ? before.filter((slot) => slot.closedAt === null || holdsTyping(slot))
          : withoutTrailing(before, ({ closedAt }) => Date.now() - Number(closedAt) >= LINGER_MS),
      );
    const timer = slots.some(({ closedAt }) => closedAt !== null) ? setInterval(sweep, LINGER_MS / 4) : undefined;
    return () => clearInterval(timer);
  }, [sessions, slots]);

  return {
    slots,
    settle: (id, outcome) =>
      setSlots((before) =>
        before.map((slot) => (slot.request.id === id ? { ...slot, outcome, closedAt: Date.now() } : slot)),
      ),
    dismiss: (id) => setSlots((before) => before.filter(({ request }) => request.id !== id)),
  };
}

async function load(session: Session): Promise<Slot> {
  const isNew = Date.now() - Date.parse(session.since) < 10 * OFFER_MS;
  if (isNew && !session.can.includes("answer")) await new Promise((resolve) => setTimeout(resolve, OFFER_MS));
  const open = await call<OpenRequest>(requestRoute(session.request?.id ?? ""));
  return { ...open, session, closedAt: null, outcome: null };
}

function placed(slots: Slot[], slot: Slot): Slot[] {
  const known = slots.find(({ request }) => request.id === slot.request.id);
  if (!known) return [...withoutTrailing(slots, ({ outcome }) => outcome !== null), slot];
  if (known.outcome) return slots;
  return slots.map((other) => (other === known ? { ...slot, detail: known.detail ?? slot.detail } : other));
}
