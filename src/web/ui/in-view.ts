import type { RefObject } from "preact";
import { useEffect, useState } from "preact/hooks";

/**
 * Whether any of an element is within `margin` of its scroller's visible part. The result is null until that is known,
 * and again whenever `version` changes.
 */
export function useInView(element: RefObject<HTMLElement | null>, margin = "0px", version?: unknown): boolean | null {
  const [seen, setSeen] = useState<{ isInView: boolean; version: unknown } | null>(null);
  useEffect(() => {
    if (!element.current) return;
    const observer = new IntersectionObserver(
      (changes) => setSeen({ isInView: changes.at(-1)?.isIntersecting ?? false, version }),
      { root: element.current.closest(".scroller"), rootMargin: margin },
    );
    observer.observe(element.current);
    return () => observer.disconnect();
  }, [version]);
  return seen && seen.version === version ? seen.isInView : null;
}

/** Whether all of an element is on the screen now. */
export function isWhollyInView(element: HTMLElement): boolean {
  const own = element.getBoundingClientRect();
  const frame = (element.closest(".scroller, .pane") ?? document.body).getBoundingClientRect();
  return own.height > 0 && own.top >= frame.top - 1 && own.bottom <= frame.bottom + 1;
}
