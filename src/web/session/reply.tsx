import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Entry } from "../../core/model/conversation";
import type { Sent } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";
import { readStored, useStored } from "../stored";
import { useArmed } from "../ui/armed";
import { Icon } from "../ui/icons";
import { ENTER_SUBMITS, TextBox } from "../ui/text-box";
import { type Delivery, sendOnce, takeArrived } from "./send-once";

const QUICK_REPLIES = ["Yes", "No", "Continue"];

/** A tap on a button would take the focus from the box, and the keyboard would close. */
const keepFocus = (event: Event): void => event.preventDefault();

interface Props {
  session: Session;
  /** The latest entries. They are null while the reader is at a search's match, and has not seen them. */
  entries: Entry[] | null;
  onSent(): void;
  /** More buttons for the row above the box. */
  children: ComponentChildren;
}

export function ReplyBox({ session, entries, onSent, children }: Props): JSX.Element {
  const { id, state, request, can, cannot } = session;
  const { online, controls, wide, tell, attempt } = usePage();
  const key = `reply:${id}`;
  const [text, setText] = useStored(key, "");
  const [isBusy, setBusy] = useState(false);
  const box = useRef<HTMLTextAreaElement>(null);
  const chips = useRef<HTMLDivElement>(null);
  const limit = controls ? cannot.send : "This device may only look.";
  const isInTurn = state === "working" || request !== null;
  const hasText = text.trim() !== "";
  const isFree = online && !isBusy && !limit;
  const offersQuick = !isInTurn && !hasText && !limit && entries !== null;
  const armed = useArmed(chips, `${offersQuick} ${isInTurn}`);

  /** The box is emptied only once the words have arrived, and keeps what was typed meanwhile. */
  function takeFromBox(words: string): void {
    const typed = readStored<string>(key) ?? "";
    if (typed.startsWith(words)) setText(typed.slice(words.length));
  }

  useEffect(() => {
    const arrived = entries && !isBusy && takeArrived(id, entries);
    if (!arrived) return;
    takeFromBox(arrived);
    tell("The agent has your reply after all.");
  }, [entries, isBusy]);

  async function give(action: Delivery, words: string): Promise<void> {
    setBusy(true);
    await attempt(async () => {
      const { delivery, note } = await sendOnce<Partial<Sent>>(id, {
        delivery: action,
        text: words,
        after: entries?.at(-1)?.id,
      });
      if (words === text) takeFromBox(words);
      if (note || delivery === "queued") tell(note ?? "The agent has it, and reads it after its current step.");
      if (action === "send") onSent();
    });
    setBusy(false);
  }

  function submit(action: Delivery): void {
    box.current?.focus();
    if (isFree && hasText && !(action === "send" && request)) void give(action, text);
  }

  return (
    <div class="reply">
      <div ref={chips} class="chips">
        {controls && isInTurn && can.includes("interrupt") && (
          <button
            key="interrupt"
            type="button"
            disabled={!online || !armed}
            onClick={() => attempt(() => call(sessionRoute(id, "interrupt"), {}))}
          >
            <Icon name="stop" /> Interrupt
          </button>
        )}
        {isInTurn && hasText && !limit && (
          <button key="queue" type="button" disabled={!isFree} onMouseDown={keepFocus} onClick={() => submit("queue")}>
            <Icon name="history" /> Send after this turn
          </button>
        )}
        {offersQuick &&
          QUICK_REPLIES.map((words) => (
            <button
              key={words}
              type="button"
              disabled={!isFree || !armed}
              onMouseDown={keepFocus}
              onClick={() => give("send", words)}
            >
              {words}
            </button>
          ))}
        {children}
        {ENTER_SUBMITS && wide && !limit && <span class="note">Enter sends. Shift-Enter adds a line.</span>}
      </div>
      {limit && (
        <p class="note limit">
          <Message text={limit} />
        </p>
      )}
      {(!limit || text !== "") && (
        <div class="composer">
          <TextBox
            label="Reply"
            placeholder={request ? "Answer the request first" : "Reply"}
            text={text}
            element={box}
            shortcut="r"
            onChange={setText}
            onSubmit={() => submit("send")}
          />
          <button
            type="button"
            class="icon-button primary"
            aria-disabled={!isFree || !hasText || request !== null}
            onMouseDown={keepFocus}
            onClick={() => submit("send")}
          >
            <Icon name="send" label="Send" />
          </button>
        </div>
      )}
    </div>
  );
}
