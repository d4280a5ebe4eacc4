// The page's place is in the address's fragment, such as `#session=ID&tab=changes`. Links are ordinary anchors.
// Each entry of the browser's history holds its depth, so that the page knows whether Back would leave it.
import { useEffect, useState } from "preact/hooks";

export type Tab = "conversation" | "changes" | "terminal" | "summary";

export const INBOX = "#list";
const MOVED = "moved";

let depth: number = history.state?.depth ?? 0;
/** For each depth, how far its views were scrolled. */
const scrollsByDepth: Map<string, number>[] = [];

history.replaceState({ depth }, "");
addEventListener("hashchange", () => {
  if (history.state) depth = history.state.depth;
  else {
    depth += 1;
    scrollsByDepth.length = depth;
    history.replaceState({ depth }, "");
  }
  dispatchEvent(new Event(MOVED));
});

export function fragment(): URLSearchParams {
  return new URLSearchParams(location.hash.slice(1));
}

/** Empty values are left out. */
export function linkTo(place: Record<string, string | null | undefined>): string {
  return `#${new URLSearchParams(Object.entries(place).filter((pair): pair is [string, string] => Boolean(pair[1])))}`;
}

export function sessionLink(id: string, tab: Tab = "conversation"): string {
  return linkTo({ session: id, tab });
}

export function requestLink(id: string): string {
  return linkTo({ request: id });
}

/** Goes to a place without adding a step that Back would have to undo. */
export function replacePlace(link: string): void {
  history.replaceState({ depth }, "", link);
  dispatchEvent(new Event(MOVED));
}

/** Goes to a fragment, given without its `#`, as if the page had just been opened there. */
export function startAt(place: string): void {
  depth = 0;
  scrollsByDepth.length = 0;
  replacePlace(place ? `/#${place}` : "/");
}

/** The click handler of a link that moves sideways, as a tab does. */
export function replaceOnClick(event: MouseEvent & { currentTarget: HTMLAnchorElement }): void {
  if (event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  replacePlace(event.currentTarget.hash);
}

/** A page that a push has opened has nothing behind it, so it goes to `otherwise`. */
export function goBack(otherwise = INBOX): void {
  if (depth > 0) history.back();
  else replacePlace(otherwise);
}

/** The scroll positions of the present entry of the history, by view. */
export function savedScrolls(): Map<string, number> {
  const saved = scrollsByDepth[depth] ?? new Map();
  scrollsByDepth[depth] = saved;
  return saved;
}

export function useFragment(): URLSearchParams {
  const [current, setCurrent] = useState(fragment);
  useEffect(() => {
    const onChange = (): void => setCurrent(fragment());
    addEventListener(MOVED, onChange);
    onChange();
    return () => removeEventListener(MOVED, onChange);
  }, []);
  return current;
}
