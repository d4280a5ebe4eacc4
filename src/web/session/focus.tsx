import type { JSX } from "preact";
import type { Focused } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { call } from "../api";
import { usePage } from "../context";
import { IS_PANEL, tellApp } from "../panel";
import { Icon } from "../ui/icons";

export const FOCUS = "Focus on my computer";

/** Returns the action that brings a session's terminal to the front, or null if that cannot be done now. */
export function useFocus({ id, can }: Session): (() => void) | null {
  const { controls, online, tell, attempt } = usePage();
  if (!controls || !online || !can.includes("focus")) return null;
  async function focus(): Promise<void> {
    const { precision, hint } = await call<Focused>(sessionRoute(id, "focus"), {});
    tell(hint ?? `Its ${precision} is in front on your computer.`);
  }
  // macOS lets the app bring another forward only during the click, and the panel then closes.
  function focusFromPanel(): Promise<unknown> {
    const focused = call("/panel/focus", { session: id });
    tellApp({ type: "activate", session: id });
    return focused;
  }
  return () => attempt(IS_PANEL ? focusFromPanel : focus);
}

/** At a desk this is the commonest action, so it has a place in the header. On a phone it is only in the menu. */
export function FocusKey({ session }: { session: Session }): JSX.Element | null {
  const focus = useFocus(session);
  if (!usePage().hasKeys || !focus) return null;
  return (
    <button type="button" class="icon-button" title={`${FOCUS} (f)`} aria-keyshortcuts="f" onClick={focus}>
      <Icon name="computer" label={FOCUS} />
    </button>
  );
}
