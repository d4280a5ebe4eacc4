import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Queue, Queued } from "../../core/model/fleet";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { Message, Revealed } from "../content/text";
import { usePage } from "../context";
import { useStored } from "../stored";
import { usePolled } from "../ui/polled";
import { TextBox } from "../ui/text-box";

const REFRESH_MS = 2_000;

/** The prompts that wait for a session's turn to end. The reply box adds to them. */
export function QueueList({ id }: { id: string }): JSX.Element {
  const { controls, online } = usePage();
  const route = sessionRoute(id, "queue");
  const { reply, problem, set } = usePolled<Queue>(route, REFRESH_MS);
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string | null>(null);

  async function change(item: Queued, body: object): Promise<boolean> {
    setBusy(true);
    setFailure(null);
    try {
      set(await call<Queue>(`${route}/${item.id}`, body));
      return true;
    } catch (error) {
      setFailure((error as Error).message);
      return false;
    } finally {
      setBusy(false);
    }
  }

  const usual = reply?.queue.length === 0 ? "Nothing is queued." : "Each prompt is sent when the turn before it ends.";
  return (
    <fieldset class="fields" disabled={!controls || !online || isBusy}>
      <p class="note" role="status">
        <Message text={oneLine(failure ?? problem ?? reply?.heldFor ?? usual)} />
      </p>
      {reply?.queue.map((item, index) => (
        <Prompt key={item.id} item={item} index={index} onChange={(body) => change(item, body)} />
      ))}
    </fieldset>
  );
}

function Prompt({
  item,
  index,
  onChange,
}: {
  item: Queued;
  index: number;
  onChange(body: object): Promise<boolean>;
}): JSX.Element {
  const [edited, setEdited] = useStored<{ text: string } | null>(`queued:${item.id}`, null);
  async function save(): Promise<void> {
    if (edited && (await onChange(edited))) setEdited(undefined);
  }
  return (
    <article class="box queued">
      {edited ? (
        <TextBox
          label="Prompt"
          placeholder="Prompt"
          text={edited.text}
          onChange={(text) => setEdited({ text })}
          onSubmit={save}
        />
      ) : (
        <p>
          <b>{index + 1}.</b> <Revealed text={item.text} prose />
        </p>
      )}
      <fieldset class="chips" disabled={item.status === "sending"}>
        {edited ? (
          <>
            <button type="button" class="primary" disabled={edited.text.trim() === ""} onClick={save}>
              Save
            </button>
            <button type="button" onClick={() => setEdited(undefined)}>
              Cancel
            </button>
          </>
        ) : (
          <>
            <button type="button" disabled={index === 0} onClick={() => onChange({ position: index })}>
              Move up
            </button>
            <button type="button" onClick={() => setEdited({ text: item.text })}>
              Edit
            </button>
            <button type="button" onClick={() => onChange({ remove: true })}>
              Remove
            </button>
          </>
        )}
      </fieldset>
    </article>
  );
}
