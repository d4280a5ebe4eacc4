import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

/** Longer than it takes to see a change and stop a finger. */
const SETTLE_MS = 800;

function topOf(element: HTMLElement | null): number {
  return element ? element.offsetTop + topOf(element.offsetParent as HTMLElement | null) : 0;
}

/** False for a moment after an element appears, moves or gets new `content`, so a tap meant for another misses. */
export function useArmed(element: RefObject<HTMLElement | null>, content?: unknown): boolean {
  const [place, setPlace] = useState(-1);
  const [settled, setSettled] = useState<{ place: number; content: unknown } | null>(null);
  const measure = (): void => setPlace(topOf(element.current));
  useLayoutEffect(measure);
  useEffect(() => {
    const observer = new ResizeObserver(measure);
    const surroundings = element.current?.closest(".content, .footer");
    if (surroundings) observer.observe(surroundings);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    setSettled(null);
    const timer = setTimeout(() => setSettled({ place, content }), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [place, content]);
  return settled?.place === place && settled.content === content;
}
