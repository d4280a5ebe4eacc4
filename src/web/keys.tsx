// Most keys belong to a control, which names its key in `aria-keyshortcuts`. A key thus does only what a click on
// something that is shown and enabled could do.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { usePage } from "./context";
import { waitingLink } from "./inbox/waiting";
import { IS_PANEL, tellApp } from "./panel";
import { fragment, goBack, linkTo, replacePlace, startAt } from "./route";
import { Sheet } from "./ui/sheet";

const HELP = [
  ["j k", "Move down or up the list"],
  ["Enter", IS_PANEL ? "Focus the row's terminal" : "Open the row, and scroll it with the arrows"],
  ["n", "Go to the next session that waits"],
  ["a", "Approve, accept or send the answers"],
  ["d", "Deny, with a reason"],
  ["r", IS_PANEL ? "Review or reply" : "Reply"],
  ["f", "Focus the session's terminal"],
  ["1 2 3 4", "Choose an answer, or a session's tab"],
  ["/", IS_PANEL ? "Search History" : "Search this list"],
  ["Ctrl-K ⌘K", "Search all conversations"],
  ["i h c u", "Go to Inbox, History, New or Usage"],
  ["⌫", "Go back"],
  ["Esc", IS_PANEL ? "Leave a field, or close the panel" : "Leave a field, or go back"],
  ["?", "Show these keys"],
] as const;

const FIELD = "textarea, select, input:not([type=radio], [type=checkbox])";
/** Someone who believes that a field has the focus types whole words, whose letters must not run as commands. */
const STRAY_TYPING_MS = 1_000;
/** A sentence may begin with the key that approves. So that key waits this long, and any further key or click cancels it. */
const APPROVE_DELAY_MS = 400;
/** A key that comes this soon after the panel has opened was meant for the window behind it. */
const OPENING_MS = 300;

/** The view comes after the list, and its controls win. */
function controlFor(key: string): HTMLElement | undefined {
  return [...document.querySelectorAll<HTMLElement>("[aria-keyshortcuts]")].findLast(
    (control) => control.getAttribute("aria-keyshortcuts") === key && !control.closest("[inert]"),
  );
}

/** A view with rows of its own, such as History, takes the keys. In the list beside a view, moving also opens. */
function move(step: number, wide: boolean): void {
  const inView = document.querySelectorAll<HTMLAnchorElement>(".view [data-row]");
  const rows = [...(inView.length > 0 ? inView : document.querySelectorAll<HTMLAnchorElement>("[data-row]"))];
  const focused = rows.indexOf(document.activeElement as HTMLAnchorElement);
  const current = focused >= 0 ? focused : rows.findIndex((row) => row.getAttribute("aria-current") === "true");
  const row = rows[current < 0 ? 0 : current + step];
  row?.focus();
  if (row && wide && inView.length === 0) replacePlace(row.hash);
}

export function Keys(): JSX.Element | null {
  const { sessions, wide } = usePage();
  const [showsHelp, setShowsHelp] = useState(false);
  const strayAt = useRef(0);
  const approving = useRef(0);
  const openedAt = useRef(IS_PANEL ? Date.now() : 0);

  function commandFor({ key, repeat }: KeyboardEvent, target: Element): (() => void) | undefined {
    const onRow = target.matches("[data-row]");
    if (key === "j" || (key === "ArrowDown" && onRow)) return () => move(1, wide);
    if (key === "k" || (key === "ArrowUp" && onRow)) return () => move(-1, wide);
    if (repeat) return undefined;
    if (key === "Enter" && target.matches("[data-row][aria-current=true]"))
      return () => document.querySelector<HTMLElement>(".view .scroller:not([inert])")?.focus();
    if (key === "?") return () => setShowsHelp(true);
    if (key === "Escape" && IS_PANEL) return () => tellApp({ type: "close" });
    if (key === "Escape" || key === "Backspace") return goBack;
    // The panel has no navigation bar, whose links hold these keys elsewhere.
    if (key === "i" && IS_PANEL) return () => startAt("");
    if (key === "h" && IS_PANEL) return () => location.assign(linkTo({ view: "history" }));
    if (key === "Enter" && target.matches("a, button, summary")) return undefined;
    if (key === "n") return () => location.assign(waitingLink(sessions, fragment()) ?? location.href);
    const control = controlFor(key);
    if (!control) return undefined;
    if (control.matches(FIELD)) return () => control.focus();
    if (key !== "a") return () => control.click();
    return () => {
      // A letter that follows is part of a word, and no command either.
      strayAt.current = Date.now() - STRAY_TYPING_MS + APPROVE_DELAY_MS;
      if (control.matches(":disabled")) return;
      approving.current = window.setTimeout(() => control.isConnected && control.click(), APPROVE_DELAY_MS);
    };
  }

  function onKey(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    clearTimeout(approving.current);
    if (event.defaultPrevented || event.isComposing || document.querySelector("dialog[open]")) return;
    if (Date.now() - openedAt.current < OPENING_MS && event.key !== "Escape") {
      event.preventDefault();
      strayAt.current = Date.now();
    } else if (event.metaKey || event.ctrlKey || event.altKey) {
      if (event.key !== "k" || event.altKey) return;
      event.preventDefault();
      if (fragment().get("view") === "history") controlFor("/")?.focus();
      else location.assign(linkTo({ view: "history", typing: "1" }));
    } else if (target.matches(FIELD)) {
      if (event.key === "Escape") target.blur();
    } else {
      const isLetter = /^\p{L}$/u.test(event.key);
      const command = commandFor(event, target);
      if (isLetter && (!command || Date.now() - strayAt.current < STRAY_TYPING_MS)) strayAt.current = Date.now();
      else if (command) {
        event.preventDefault();
        command();
      }
    }
  }

  const latest = useRef(onKey);
  latest.current = onKey;
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => latest.current(event);
    const cancelApproval = (): void => clearTimeout(approving.current);
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("keydown", listener, { signal });
    for (const type of ["pointerdown", "click", "blur"]) addEventListener(type, cancelApproval, { signal });
    return () => {
      listening.abort();
      cancelApproval();
    };
  }, []);

  if (!showsHelp) return null;
  return (
    <Sheet title="Keys" onClose={() => setShowsHelp(false)}>
      <dl class="keys">
        {HELP.map(([keys, meaning]) => (
          <div>
            <dt>
              {keys.split(" ").map((key) => (
                <kbd>{key}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </Sheet>
  );
}
