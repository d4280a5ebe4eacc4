// Keeps the line that is being read in its place when content above it changes. Safari has no scroll anchoring, so the
// page does this itself in every browser.
import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** A reader who is this close to the end is at it. */
const END_PX = 24;
/** Scroll positions are rounded, and a line that this puts just above the top is still the first in view. */
const ROUNDING_PX = 1.5;
/** The most that the room below the scroller gives back at once, as when a card goes. */
const RESIZE_PX = 400;

/** What can serve as the anchor: whatever is marked as one, and the paragraphs and lines within. */
const ANCHORS = ":is([data-anchor], .prose > *, .prose li, .diff-line, .code-line):not(.folded *, .closed *)";

/** A reader at the resting edge stays at that edge, and sees what is added there. */
type RestingEdge = "start" | "end" | "none";

class SteadyScroll {
  readonly #scroller: HTMLElement;
  readonly #content: Element;
  readonly #edge: RestingEdge;
  #anchor: { element: Element; top: number } | null = null;
  #scrollTop = 0;
  #sizes = "";
  #isFollowing: boolean;

  constructor(scroller: HTMLElement, edge: RestingEdge) {
    this.#scroller = scroller;
    this.#content = scroller.firstElementChild ?? scroller;
    this.#edge = edge;
    // A scroller that is not at its top has been put back where the reader left it.
    this.#isFollowing = edge === "end" && scroller.scrollTop === 0;
  }

  get isAtEnd(): boolean {
    const { scrollHeight, scrollTop, clientHeight } = this.#scroller;
    return this.#isFollowing || scrollHeight - scrollTop - clientHeight < END_PX;
  }

  onScroll(): void {
    // The content may have changed since the last frame, and must be allowed for before a new anchor is chosen.
    const { scrollHeight, scrollTop, clientHeight } = this.#scroller;
    const hasResized = this.#sizes !== this.#measureSizes();
    const wasCutShort = hasResized && scrollTop < this.#scrollTop && scrollHeight - scrollTop - clientHeight < 1;
    if (!this.#isFollowing) this.#correct(wasCutShort ? this.#scrollTop : scrollTop);
    // The browser itself scrolls up a little when the room below grows, and that is not the reader leaving the end.
    const slack = hasResized ? RESIZE_PX : 0;
    if (this.#scroller.scrollTop < this.#scrollTop - slack) this.#isFollowing = false;
    this.#note();
  }

  onResize(): void {
    if (this.#isFollowing) this.#scroller.scrollTop = this.#scroller.scrollHeight;
    else this.#correct(this.#scrollTop);
    this.#note();
  }

  /** What the reader unfolds must open downwards, even at the end. */
  onClick({ target }: Event): void {
    const element = (target as Element).closest("summary, [aria-expanded]")?.closest("[data-anchor]");
    if (!element) return;
    this.#isFollowing = false;
    this.#scrollTop = this.#scroller.scrollTop;
    this.#anchor = { element, top: this.#topOf(element) };
  }

  #measureSizes(): string {
    return `${this.#scroller.scrollHeight} ${this.#scroller.clientHeight}`;
  }

  #topOf(element: Element): number {
    return element.getBoundingClientRect().top - this.#content.getBoundingClientRect().top;
  }

  #correct(from: number): void {
    if (!this.#anchor?.element.isConnected) return;
    const shift = this.#topOf(this.#anchor.element) - this.#anchor.top;
    // Setting the position stops a flick on iOS, so it is left alone unless it is wrong.
    if (Math.abs(shift) >= 0.5) this.#scroller.scrollTop = Math.round(from + shift);
  }

  #note(): void {
    this.#sizes = this.#measureSizes();
    this.#scrollTop = this.#scroller.scrollTop;
    this.#isFollowing = this.#edge === "end" && this.isAtEnd;
    const element = this.#edge === "start" && this.#scrollTop <= 0 ? undefined : this.#firstInView();
    this.#anchor = element ? { element, top: this.#topOf(element) } : null;
  }

  /** The first anchor that begins in view. This is a binary search, since a conversation can have thousands of entries. */
  #firstInView(): Element | undefined {
    const anchors = this.#content.querySelectorAll(ANCHORS);
    const { top, bottom } = this.#scroller.getBoundingClientRect();
    let [low, high] = [0, anchors.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((anchors[middle]?.getBoundingClientRect().top ?? 0) >= top - ROUNDING_PX) high = middle;
      else low = middle + 1;
    }
    // One long paragraph may fill the whole scroller.
    return (anchors[low]?.getBoundingClientRect().top ?? 0) < bottom ? anchors[low] : anchors[Math.max(0, low - 1)];
  }
}

/** Returns whether the reader is at the end. */
export function useSteadyScroll(element: RefObject<HTMLElement | null>, edge: RestingEdge): boolean {
  const [isAtEnd, setAtEnd] = useState(true);
  useLayoutEffect(() => {
    const scroller = element.current;
    if (!scroller) return;
    const steady = new SteadyScroll(scroller, edge);
    const resizes = new ResizeObserver(() => {
      steady.onResize();
      setAtEnd(steady.isAtEnd);
    });
    const onScroll = (): void => {
      steady.onScroll();
      setAtEnd(steady.isAtEnd);
    };
    const onClick = (event: Event): void => steady.onClick(event);
    for (const part of [scroller, ...scroller.children]) resizes.observe(part);
    scroller.addEventListener("scroll", onScroll, { passive: true });
    scroller.addEventListener("click", onClick, true);
    return () => {
      resizes.disconnect();
      scroller.removeEventListener("scroll", onScroll);
      scroller.removeEventListener("click", onClick, true);
    };
  }, [edge]);
  return isAtEnd;
}
