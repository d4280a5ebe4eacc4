// A card keeps its slot for a moment after its request is settled, and cards come and go only while no finger is near.
import type { RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { holdsTyping } from "../request/answering";
import type { Asked } from "../request/asked";

/** How long a settled card stays, and how long the list must then have been left alone. */
const LINGER_MS = 1_600;
const CHECK_MS = 200;

interface Slot {
  asked: Asked;
  settledAt: number | null;
}

interface Hand {
  isDown: boolean;
  /** When the list was last touched, scrolled or pointed at. */
  usedAt: number;
}

function useHand(list: RefObject<HTMLElement | null>): Hand {
  const hand = useRef<Hand>({ isDown: false, usedAt: 0 }).current;
  useEffect(() => {
    const listening = new AbortController();
    const on = (target: EventTarget | null, types: string[], isDown?: boolean): void => {
      const note = (): void => void Object.assign(hand, { isDown: isDown ?? hand.isDown, usedAt: Date.now() });
      for (const type of types) target?.addEventListener(type, note, { signal: listening.signal, passive: true });
    };
    on(list.current, ["pointerdown"], true);
    on(list.current, ["pointermove", "touchmove", "scroll"]);
    on(window, ["pointerup", "pointercancel"], false);
    return () => listening.abort();
  }, []);
  return hand;
}

function updated(slots: Slot[], requests: Asked[], hand: Hand): Slot[] {
  const now = Date.now();
  const present = slots.map(({ asked, settledAt }) => {
    const open = requests.find(({ request }) => request.id === asked.request.id);
    return open ? { asked: open, settledAt: null } : { asked, settledAt: settledAt ?? now };
  });
  if (hand.isDown) return present;
  const isSpent = ({ asked, settledAt }: Slot): boolean =>
    settledAt !== null &&
    !holdsTyping(asked) &&
    (document.hidden || now - Math.max(settledAt, hand.usedAt) >= LINGER_MS);
  const fresh = requests.filter(({ request }) => !slots.some(({ asked }) => asked.request.id === request.id));
  return [...present.filter((slot) => !isSpent(slot)), ...fresh.map((asked) => ({ asked, settledAt: null }))];
}

export interface Slots {
  cards: Asked[];
  dismiss(id: string): void;
}

/** New cards join at the end. Settled ones are forgotten at once when the list leaves the screen. */
export function useSlots(requests: Asked[], list: RefObject<HTMLElement | null>): Slots {
  const hand = useHand(list);
  const slots = useRef<Slot[]>([]);
  const [, setChecks] = useState(0);
  const check = (): void => setChecks((count) => count + 1);
  slots.current = updated(slots.current, requests, hand);

  const leaving = slots.current.filter(({ asked, settledAt }) => settledAt !== null && !holdsTyping(asked));
  const isPending =
    leaving.length > 0 || slots.current.filter(({ settledAt }) => settledAt === null).length < requests.length;
  useEffect(() => {
    const timer = isPending ? setInterval(check, CHECK_MS) : undefined;
    return () => clearInterval(timer);
  }, [isPending]);

  return {
    cards: slots.current.map(({ asked }) => asked),
    dismiss(id) {
      slots.current = slots.current.filter(({ asked }) => asked.request.id !== id);
      check();
    },
  };
}
