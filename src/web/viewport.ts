import { useEffect, useState } from "preact/hooks";

/** A phone on its side is wide too, but has no height to spare. */
const WIDE = matchMedia("(min-width: 880px) and (min-height: 480px)");

/**
 * Safari's keyboard covers the page without resizing it, and pans it to the field. This keeps the page within the part
 * that is still visible, so that both its header and the reply box stay in view.
 */
export function fitToKeyboard(): void {
  const viewport = window.visualViewport;
  if (!viewport) return;
  const fit = (): void => {
    // A pinch shrinks the viewport as well, and must only magnify.
    const isCovered = viewport.scale < 1.01 && viewport.height < document.documentElement.clientHeight - 1;
    const { style } = document.documentElement;
    style.setProperty("--visible-height", isCovered ? `${viewport.height}px` : null);
    style.setProperty("--visible-top", isCovered ? `${viewport.offsetTop}px` : null);
    style.setProperty("--safe-bottom", isCovered ? "0px" : null);
  };
  viewport.addEventListener("resize", fit);
  viewport.addEventListener("scroll", fit);
}

/**
 * Names the room that the page has, measured in the user's text size and above the keyboard, which media queries do not
 * follow. Container queries would, but with them WebKit scrolls up when content in a scroller is replaced.
 */
export function nameTheRoom(): void {
  const probe = Object.assign(document.createElement("div"), { className: "probe" });
  const { classList } = document.documentElement;
  const measure = (): void => {
    const { width: rem, height } = probe.getBoundingClientRect();
    classList.toggle("cramped", innerWidth <= 18 * rem);
    classList.toggle("broad", innerWidth >= 36 * rem);
    classList.toggle("short", height <= 27 * rem);
  };
  document.documentElement.append(probe);
  measure();
  new ResizeObserver(measure).observe(probe);
  addEventListener("resize", measure);
}

export function useWide(): boolean {
  const [wide, setWide] = useState(WIDE.matches);
  useEffect(() => {
    const onChange = (): void => setWide(WIDE.matches);
    WIDE.addEventListener("change", onChange);
    return () => WIDE.removeEventListener("change", onChange);
  }, []);
  return wide;
}
