import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Focused } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import type { Session } from "../core/model/session";
import { call } from "./api";
import { usePage } from "./context";
import { Icon } from "./icons";
import { useStored } from "./stored";

export function SessionTools({ session: { id, title, pinned, muted, can, group } }: { session: Session }): JSX.Element {
  const { online, tell, attempt } = usePage();
  const dialog = useRef<HTMLDialogElement>(null);
  const [typed, setTyped] = useStored(`name:${id}`, { name: title, group: group ?? "" });
  const post = (action: string, body: object): Promise<boolean> => attempt(() => call(sessionRoute(id, action), body));

  async function focus(): Promise<void> {
    const { precision, hint } = await call<Focused>(sessionRoute(id, "focus"), {});
    tell(hint ?? `Its ${precision} is in front on your computer.`);
  }

  async function rename(event: Event): Promise<void> {
    event.preventDefault();
    dialog.current?.close();
    const named = typed.name === title || (await post("rename", typed));
    if (named && (await post("group", { name: typed.group }))) setTyped(undefined);
  }

  return (
    <>
      <fieldset class="tools" disabled={!online}>
        <button
          type="button"
          disabled={!can.includes("focus")}
          aria-label="Focus on my computer"
          onClick={() => attempt(focus)}
        >
          <Icon name="computer" /> Focus
        </button>
        <button type="button" aria-pressed={pinned} onClick={() => post("pin", { pinned: !pinned })}>
          <Icon name="pin" /> Pin
        </button>
        <button type="button" aria-pressed={muted} onClick={() => post("mute", { muted: !muted })}>
          <Icon name="mute" /> Mute
        </button>
        <button type="button" onClick={() => dialog.current?.showModal()}>
          <Icon name="rename" /> Rename
        </button>
      </fieldset>
      <dialog ref={dialog} aria-label="Rename the session">
        <form onSubmit={rename}>
          <label>
            Name
            <input
              type="text"
              maxLength={80}
              value={typed.name}
              onInput={({ currentTarget }) => setTyped({ ...typed, name: currentTarget.value })}
            />
          </label>
          <p class="note">Leave it empty for the agent's own title.</p>
          <label>
            Group
            <input
              type="text"
              maxLength={80}
              value={typed.group}
              onInput={({ currentTarget }) => setTyped({ ...typed, group: currentTarget.value })}
            />
          </label>
          <fieldset>
            <button type="button" onClick={() => dialog.current?.close()}>
              Cancel
            </button>
            <button type="submit" class="primary">
              Save
            </button>
          </fieldset>
        </form>
      </dialog>
    </>
  );
}
