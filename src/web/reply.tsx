import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Sent } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import type { Session } from "../core/model/session";
import { call } from "./api";
import { usePage } from "./context";
import { Icon } from "./icons";
import { readStored, useStored } from "./stored";

const MOST_ROWS = 6;

export function ReplyBox({ session: { id, state, request, can, cannot } }: { session: Session }): JSX.Element {
  const { online, controls, tell, attempt } = usePage();
  const key = `reply:${id}`;
  const [text, setText] = useStored(key, "");
  const [busy, setBusy] = useState(false);
  const limit = state === "ended" ? "This session has ended." : controls ? cannot.send : "This device may only look.";
  const ready = online && !busy && !limit && !request && text.trim() !== "";

  async function send(event: Event): Promise<void> {
    event.preventDefault();
    if (!ready) return;
    setBusy(true);
    await attempt(async () => {
      const { delivery, note } = await call<Sent>(sessionRoute(id, "send"), { text });
      // Only once the agent has it, and not what was typed meanwhile.
      const typed = readStored<string>(key) ?? "";
      setText(typed.startsWith(text) ? typed.slice(text.length) : typed);
      if (note || delivery === "queued") tell(note ?? "The agent has it, and reads it after its current step.");
    });
    setBusy(false);
  }

  return (
    <form class="reply" onSubmit={send}>
      {controls && can.includes("interrupt") && (state === "working" || request) && (
        <button
          type="button"
          class="round"
          disabled={!online}
          onClick={() => attempt(() => call(sessionRoute(id, "interrupt"), {}))}
        >
          <Icon name="stop" label="Interrupt" />
        </button>
      )}
      {limit && <p class="note">{limit}</p>}
      {(!limit || text) && (
        <textarea
          aria-label="Reply"
          placeholder={request ? "Answer the request first" : "Reply"}
          rows={Math.min(text.split("\n").length, MOST_ROWS)}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && (event.metaKey || event.ctrlKey) && send(event)}
        />
      )}
      {!limit && (
        <button type="submit" class="round primary" disabled={!ready}>
          <Icon name="send" label="Send" />
        </button>
      )}
    </form>
  );
}
