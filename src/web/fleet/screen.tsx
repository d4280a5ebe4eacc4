import type { JSX } from "preact";
import { PEEK_KEYS } from "../../core/keyboard";
import type { Peeked } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";
import { Pane } from "../pane";
import { usePolled } from "../polled";
import { sessionLink } from "../route";
import { Revealed } from "../text";

const REFRESH_MS = 700;
const SIGNS: Record<string, string> = { Escape: "Esc", Left: "←", Up: "↑", Down: "↓", Right: "→" };

/** A session's terminal, with a few keys for dialogs that no hook covers. */
export function Screen({ id }: { id: string }): JSX.Element {
  const { controls, online, attempt } = usePage();
  const { reply, problem } = usePolled<Peeked>(sessionRoute(id, "screen"), REFRESH_MS);
  const keys = controls && (
    <fieldset class="tools" disabled={!online || !reply}>
      {PEEK_KEYS.map((key) => (
        <button
          type="button"
          aria-label={key === "Escape" ? "Esc" : key}
          onClick={() => attempt(() => call(sessionRoute(id, "keys"), { key, version: reply?.version }))}
        >
          {SIGNS[key] ?? key}
        </button>
      ))}
    </fieldset>
  );
  return (
    <Pane title="Screen" back={sessionLink(id)} above={keys}>
      {reply ? (
        <pre class="screen">
          <Revealed
            text={reply.screen.replace(/([─━▄▀ ])\1{39,}/g, (_, sign) => sign.repeat(40)).replace(/\n{3,}/g, "\n\n")}
          />
        </pre>
      ) : (
        <p class="empty">{oneLine(problem ?? "Loading…")}</p>
      )}
    </Pane>
  );
}
