import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { sessionBadges } from "../../core/display/badges";
import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";
import { useStored } from "../stored";
import { Icon, type IconName } from "../ui/icons";
import { Sheet } from "../ui/sheet";
import { FOCUS, useFocus } from "./focus";
import { useOpening } from "./opening";

type Step = "menu" | "rename" | "end" | null;

/** A session's tools, which are used too seldom to take room from its conversation. */
export function SessionMenu({
  id,
  title,
  live,
}: {
  id: string;
  title: string;
  live: Session | undefined;
}): JSX.Element {
  const { online } = usePage();
  const { open } = useOpening();
  const [step, setStep] = useState<Step>(null);
  const close = (): void => setStep(null);
  const reopen = (action: string) => (): void => {
    close();
    void open(sessionRoute(id, action));
  };
  return (
    <>
      <button type="button" class="icon-button" aria-haspopup="dialog" onClick={() => setStep("menu")}>
        <Icon name="menu" label="Session menu" />
      </button>
      {step === "menu" && (
        <Sheet title={oneLine(title)} onClose={close}>
          {live && <p class="note">{oneLine([live.model, ...sessionBadges(live)].filter(Boolean).join(" · "))}</p>}
          <fieldset class="menu" disabled={!online}>
            {live ? (
              <LiveItems session={live} setStep={setStep} />
            ) : (
              <Item icon="send" label="Resume" onClick={reopen("resume")} />
            )}
            <Item icon="fork" label="Fork into a new session" onClick={reopen("fork")} />
            {live && <Item icon="stop" label="End session…" kind="red toned" onClick={() => setStep("end")} />}
          </fieldset>
        </Sheet>
      )}
      {step === "rename" && live && <Rename session={live} onClose={close} />}
      {step === "end" && live && <End session={live} onClose={close} />}
    </>
  );
}

function Item({
  icon,
  label,
  kind,
  onClick,
}: {
  icon: IconName;
  label: string;
  kind?: string;
  onClick(): void;
}): JSX.Element {
  return (
    <button type="button" class={kind} onClick={onClick}>
      <Icon name={icon} /> {label}
    </button>
  );
}

function usePost(id: string): (action: string, body: object) => Promise<boolean> {
  const { attempt } = usePage();
  return (action, body) => attempt(() => call(sessionRoute(id, action), body));
}

function LiveItems({ session, setStep }: { session: Session; setStep(step: Step): void }): JSX.Element {
  const { id, pinned, muted } = session;
  const post = usePost(id);
  const focus = useFocus(session);
  const closing = (action: () => unknown) => (): void => {
    setStep(null);
    action();
  };
  return (
    <>
      {focus && <Item icon="computer" label={FOCUS} onClick={closing(focus)} />}
      <Item icon="pin" label={pinned ? "Unpin" : "Pin"} onClick={closing(() => post("pin", { pinned: !pinned }))} />
      <Item icon="mute" label={muted ? "Unmute" : "Mute"} onClick={closing(() => post("mute", { muted: !muted }))} />
      <Item icon="rename" label="Rename…" onClick={() => setStep("rename")} />
    </>
  );
}

function Rename({ session: { id, title, group }, onClose }: { session: Session; onClose(): void }): JSX.Element {
  const post = usePost(id);
  const [typed, setTyped] = useStored(`name:${id}`, { name: title, group: group ?? "" });

  async function save(event: Event): Promise<void> {
    event.preventDefault();
    onClose();
    const named = typed.name === title || (await post("rename", typed));
    if (named && (await post("group", { name: typed.group }))) setTyped(undefined);
  }

  const field = (name: keyof typeof typed, label: string): JSX.Element => (
    <label>
      {label}
      <input
        type="text"
        maxLength={80}
        value={typed[name]}
        onInput={({ currentTarget }) => setTyped({ ...typed, [name]: currentTarget.value })}
      />
    </label>
  );
  return (
    <Sheet title="Rename the session" onClose={onClose}>
      <form class="fields" onSubmit={save}>
        {field("name", "Name")}
        <p class="note">Leave it empty for the agent's own title.</p>
        {field("group", "Group")}
        <button type="submit" class="primary">
          Save
        </button>
      </form>
    </Sheet>
  );
}

function End({ session: { id, title }, onClose }: { session: Session; onClose(): void }): JSX.Element {
  const post = usePost(id);
  function end(): void {
    onClose();
    void post("kill", {});
  }
  // Cancel is last, where the menu's item was, so that a double tap ends nothing.
  return (
    <Sheet title="End this session?" onClose={onClose}>
      <div class="fields">
        <p>The agent stops its work on “{oneLine(title, 80)}” and exits. You can resume the conversation later.</p>
        <button type="button" class="danger" onClick={end}>
          End session
        </button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
      </div>
    </Sheet>
  );
}
