import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { PEEK_KEYS } from "../../core/keyboard";
import type { Peeked } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { Message, Revealed } from "../content/text";
import { usePage } from "../context";
import { Footer, Loading, Scroller } from "../ui/pane";
import { usePolled } from "../ui/polled";
import { useSteadyScroll } from "../ui/steady-scroll";
import type { TabProps } from "./view";

const REFRESH_MS = 700;
const SIGNS: Record<string, string> = { Escape: "Esc", Left: "←", Up: "↑", Down: "↓", Right: "→" };

/** Lines wrap, so that Enter confirms nothing that sits past the edge. Rules and padding are shortened to spare that. */
function narrowed(screen: string): string {
  return screen.replaceAll("\u00a0", " ").replace(/([─━╌▄▀ ])\1{39,}/g, (_, sign) => sign.repeat(40));
}

/** A session's terminal, with a few keys for dialogs that no hook covers. It opens at the end, where a dialog's choices are. */
export function TerminalTab({ id }: TabProps): JSX.Element {
  const { controls, online, attempt } = usePage();
  const { reply, problem } = usePolled<Peeked>(sessionRoute(id, "screen"), REFRESH_MS);
  const scroller = useRef<HTMLElement>(null);
  const isAtEnd = useSteadyScroll(scroller, "end");
  return (
    <>
      <Scroller label="Terminal" element={scroller}>
        {reply && (
          <pre class="screen">
            <Revealed text={narrowed(reply.screen)} prose />
          </pre>
        )}
        {problem && (
          <p class="empty">
            <span>
              <Message text={oneLine(problem)} />
            </span>
          </p>
        )}
        {!reply && !problem && <Loading />}
      </Scroller>
      <Footer>
        {controls && (
          <fieldset class="terminal-keys" disabled={!online || !reply}>
            {PEEK_KEYS.map((key) => (
              <button
                type="button"
                aria-label={key === "Escape" ? "Esc" : key}
                disabled={key === "Enter" && !isAtEnd}
                onClick={() => attempt(() => call(sessionRoute(id, "keys"), { key, version: reply?.version }))}
              >
                {SIGNS[key] ?? key}
              </button>
            ))}
          </fieldset>
        )}
      </Footer>
    </>
  );
}
