import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Answer, RequestDetail } from "../core/model/answer";
import type { Answered } from "../core/model/replies";
import { requestRoute } from "../core/model/routes";
import { LOOKS, projectLabel, type Session } from "../core/model/session";
import { oneLine, shortDuration } from "../core/text";
import { call } from "./api";
import { useArmed } from "./armed";
import { Buttons } from "./card-buttons";
import { usePage } from "./context";
import { StateMark } from "./icons";
import { Markdown } from "./markdown";
import { NO_CHOICE, QuestionField } from "./questions";
import { sessionLink } from "./route";
import { type Draft, draftKey, type Slot, useSlots } from "./slots";
import { useStored } from "./stored";
import { Code, Diff, Revealed } from "./text";

/** A card for each request of these sessions. */
export function Deck({ sessions, isShown }: { sessions: Session[]; isShown?(session: Session): boolean }): JSX.Element {
  const { slots, settle, dismiss } = useSlots(sessions);
  return (
    <div class="deck">
      {slots
        .filter(({ session }) => isShown?.(session) ?? true)
        .map((slot) => (
          <Card
            key={slot.request.id}
            slot={slot}
            answerable={sessions.some(({ request, can }) => request?.id === slot.request.id && can.includes("answer"))}
            onSettle={(outcome) => settle(slot.request.id, outcome)}
            onDismiss={() => dismiss(slot.request.id)}
          />
        ))}
    </div>
  );
}

interface CardProps {
  slot: Slot;
  answerable: boolean;
  onSettle(outcome: string): void;
  onDismiss(): void;
}

function Card({ slot, answerable, onSettle, onDismiss }: CardProps): JSX.Element {
  const { session, request, detail, closedAt } = slot;
  const { now, online, controls, tell, attempt } = usePage();
  const [draft, setDraft] = useStored<Draft>(draftKey(slot), {});
  const [busy, setBusy] = useState(false);
  const element = useRef<HTMLElement>(null);
  const armed = useArmed(element, `${detail === null} ${draft.reason === undefined}`);
  const closed = closedAt !== null;

  async function give(answer: Answer, outcome: string): Promise<void> {
    setBusy(true);
    const given = await attempt(async () => {
      const { note } = await call<Answered>(requestRoute(request.id), answer);
      if (note) tell(note);
    });
    setBusy(false);
    if (given) onSettle(outcome);
  }

  const limit = !controls
    ? "This device may only look."
    : answerable || busy
      ? null
      : "Answer this one in its terminal.";
  const veil = closed ? (slot.outcome ?? (busy ? "Sending…" : "No longer open")) : limit;
  return (
    <article
      ref={element}
      class={`card ${closed ? "grey closed" : LOOKS[request.kind].colour}`}
      aria-label={`${oneLine(projectLabel(session))} ${LOOKS[request.kind].phrase}`}
    >
      <a class="who" href={sessionLink(session.id)}>
        <b>{oneLine(projectLabel(session))}</b>
        <span class="title">{oneLine(session.title)}</span>
        <StateMark state={request.kind} />
        <time>{shortDuration((closedAt ?? now) - Date.parse(session.since))}</time>
      </a>
      {detail ? <Content detail={detail} tool={request.tool} /> : <Code text={request.summary} />}
      {detail?.subject.kind === "questions" &&
        detail.subject.questions.map((question, index, all) => (
          <QuestionField
            key={question.text}
            question={question}
            readOnly={!controls}
            choice={draft.choices?.[index] ?? NO_CHOICE}
            onChange={(choice) =>
              setDraft({
                ...draft,
                choices: all.map((_, other) => (other === index ? choice : (draft.choices?.[other] ?? NO_CHOICE))),
              })
            }
          />
        ))}
      {draft.reason !== undefined && (
        <Reason text={draft.reason} onChange={(reason) => setDraft({ ...draft, reason })} />
      )}
      <div class="answers">
        {detail && controls && (
          <fieldset class={veil ? "veiled" : undefined} disabled={!armed || !online || busy || veil !== null}>
            <Buttons detail={detail} draft={draft} setDraft={setDraft} give={give} />
          </fieldset>
        )}
        {veil && (
          <p class="veil" role="status">
            {veil}
            {closed && (
              <button type="button" class="plain" disabled={!armed} onClick={onDismiss}>
                Dismiss
              </button>
            )}
          </p>
        )}
      </div>
    </article>
  );
}

function Content({ detail: { subject, notes }, tool }: { detail: RequestDetail; tool: string | null }): JSX.Element {
  const caption = subject.kind === "edit" ? `${tool} ${subject.path}` : subject.kind === "plan" ? "Plan" : tool;
  return (
    <>
      {subject.kind !== "questions" && (
        <p class="caption">
          <Revealed text={caption ?? ""} />
        </p>
      )}
      {subject.kind === "command" && <Code text={subject.command} />}
      {subject.kind === "edit" && <Diff text={subject.diff || "(no change)"} />}
      {subject.kind === "plan" && <Markdown text={subject.markdown} />}
      {subject.kind === "tool" && <Code text={subject.input} />}
      {notes.map((note) => (
        <p class="note">
          <Revealed text={note.replace(/^description: /, "")} />
        </p>
      ))}
    </>
  );
}

function Reason({ text, onChange }: { text: string; onChange(text: string): void }): JSX.Element {
  return (
    <textarea
      aria-label="Reason"
      placeholder="What should it do instead? (optional)"
      rows={2}
      value={text}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}
