// Every screen is a `Pane` with a `Header`, one `Scroller` and a `Footer`.
import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { Message } from "../content/text";
import { usePage } from "../context";
import { IS_DESK, IS_PANEL } from "../panel";
import { fragment, goBack, savedScrolls } from "../route";
import { Icon } from "./icons";

export const OFFLINE = IS_DESK
  ? "Offline. Run beckon open for a new link."
  : "Offline. Your computer cannot be reached.";

export function Pane({
  label,
  kind = "",
  children,
}: {
  label: string;
  kind?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={`pane view ${kind}`} aria-label={label}>
      {children}
    </section>
  );
}

interface HeaderProps {
  title: string;
  subtitle?: ComponentChildren;
  /** A screen that the navigation bar leads to needs no way back. */
  back?: boolean;
  children?: ComponentChildren;
}

export function Header({ title, subtitle, back: isInner, children }: HeaderProps): JSX.Element {
  // The panel has no navigation bar.
  const back = isInner || (IS_PANEL && fragment().has("view"));
  const { link } = usePage();
  const heading = useRef<HTMLHeadingElement>(null);
  // A screen reader starts at the new screen, unless the focus is already somewhere useful.
  useEffect(() => {
    if (document.activeElement === document.body) heading.current?.focus();
  }, []);
  return (
    <header class={back ? "header" : "header top"}>
      {back && (
        <button type="button" class="icon-button" onClick={() => goBack()}>
          <Icon name="back" label="Back" />
        </button>
      )}
      <div class="titles">
        <h2 ref={heading} tabIndex={-1} class="cut">
          {title}
        </h2>
        {link === "offline" ? (
          <p class="cut amber toned" role="status">
            {OFFLINE}
          </p>
        ) : (
          subtitle && <p class="line">{subtitle}</p>
        )}
      </div>
      {children}
    </header>
  );
}

interface ScrollerProps {
  label: string;
  element?: RefObject<HTMLElement | null>;
  /** The scroller keeps its place while another tab covers it. */
  covered?: boolean;
  /** With this name, Back returns to where the reader was. */
  savedAs?: string;
  children: ComponentChildren;
}

export function Scroller({ label, element: given, covered, savedAs, children }: ScrollerProps): JSX.Element {
  const own = useRef<HTMLElement>(null);
  const element = given ?? own;
  useLayoutEffect(() => {
    const scroller = element.current;
    if (!scroller || !savedAs) return;
    const saved = savedScrolls();
    const save = (): void => void saved.set(savedAs, scroller.scrollTop);
    scroller.scrollTop = saved.get(savedAs) ?? 0;
    scroller.addEventListener("scroll", save, { passive: true });
    return () => scroller.removeEventListener("scroll", save);
  }, [savedAs]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard has to be able to scroll it
    <section ref={element} class="scroller" aria-label={label} tabIndex={0} inert={covered}>
      <div class="content">{children}</div>
    </section>
  );
}

/** The part that stays at the bottom. A toast floats just above it, where it covers neither the title nor a button. */
export function Footer({
  floating,
  children,
}: {
  floating?: ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element {
  const { toast } = usePage();
  return (
    <footer class="footer">
      <div class="floating">
        <div role="alert">
          {toast && (
            <p class="toast">
              <Message text={toast} />
            </p>
          )}
        </div>
        {floating}
      </div>
      {children}
    </footer>
  );
}

/** Says why something is missing. Whoever shows it also tries again by itself. */
export function Problem({ text, onRetry }: { text: string; onRetry(): void }): JSX.Element {
  return (
    <div class="empty" role="status">
      <p>{text}</p>
      <button type="button" onClick={onRetry}>
        Try again
      </button>
    </div>
  );
}

export function Loading(): JSX.Element {
  return <p class="empty loading">Loading…</p>;
}
