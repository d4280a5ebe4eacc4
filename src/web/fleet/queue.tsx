import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Queue, Queued } from "../../core/model/fleet";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";
import { Pane } from "../pane";
import { usePolled } from "../polled";
import { sessionLink } from "../route";
import { useStored } from "../stored";
import { Revealed } from "../text";

const REFRESH_MS = 2_000;

export function QueueView({ id }: { id: string }): JSX.Element {
  const { controls, online, attempt } = usePage();
  const route = sessionRoute(id, "queue");
  const { reply, problem, set } = usePolled<Queue>(route, REFRESH_MS);
  const [text, setText] = useStored(`queue:${id}`, "");
  const [editing, setEditing] = useState<string | null>(null);
  const [busy, setBusy] = useState(false);

  function post(item: string | null, body: object): Promise<boolean> {
    setBusy(true);
    return attempt(async () => set(await call<Queue>(item ? `${route}/${item}` : route, body))).finally(() =>
      setBusy(false),
    );
  }

  async function save(event: Event): Promise<void> {
    event.preventDefault();
    if (await post(editing, { text })) setText("");
    setEditing(null);
  }

  function edit(item: Queued): void {
    setEditing(item.id);
    setText(item.text);
  }

  return (
    <Pane title="Queue" back={sessionLink(id)}>
      <form onSubmit={save}>
        <fieldset class="fields" disabled={!controls || !online || busy}>
          <p class="note">
            {oneLine(
              problem ??
                (reply?.heldFor
                  ? `The first waits: ${reply.heldFor}`
                  : "Each prompt is sent when the turn before it finishes."),
            )}
          </p>
          {reply?.queue.map((item, index) => (
            <article class="chart queued" key={item.id}>
              <p>
                <b>{index + 1}.</b> <Revealed text={item.text} prose />
              </p>
              <fieldset class="tools" disabled={item.status === "sending"}>
                <button type="button" disabled={index === 0} onClick={() => post(item.id, { position: index })}>
                  Move up
                </button>
                <button
                  type="button"
                  disabled={text !== ""}
                  aria-pressed={editing === item.id}
                  onClick={() => edit(item)}
                >
                  Edit
                </button>
                <button type="button" onClick={() => post(item.id, { remove: true })}>
                  Remove
                </button>
              </fieldset>
            </article>
          ))}
          <textarea
            aria-label="Prompt"
            placeholder="Prompt"
            rows={3}
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
          <button type="submit" class="primary" disabled={text.trim() === ""}>
            {editing ? "Save" : "Add to the queue"}
          </button>
        </fieldset>
      </form>
    </Pane>
  );
}
