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

export function useWide(): boolean {
  const [wide, setWide] = useState(WIDE.matches);
  useEffect(() => {
    const onChange = (): void => setWide(WIDE.matches);
    WIDE.addEventListener("change", onChange);
    return () => WIDE.removeEventListener("change", onChange);
  }, []);
  return wide;
}
