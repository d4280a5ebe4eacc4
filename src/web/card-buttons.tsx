import type { JSX } from "preact";
import type { Answer, RequestDetail } from "../core/model/answer";
import { answerOf } from "./questions";
import type { Draft } from "./slots";
import { Revealed } from "./text";

interface Props {
  detail: RequestDetail;
  draft: Draft;
  setDraft(draft: Draft): void;
  give(answer: Answer, outcome: string): void;
}

const WORDS = {
  plan: { yes: "Accept plan", no: "Reject", always: "Accept plan and edits", allowed: "Accepted", denied: "Rejected" },
  questions: { yes: "Send answer", no: "Decline", always: "", allowed: "Answered", denied: "Declined" },
  call: { yes: "Approve", no: "Deny", always: "Always allow", allowed: "Approved", denied: "Denied" },
};

/** Refusing takes two taps, with room for a reason between. Its second button is where the first was, not where "yes" was. */
export function Buttons({ detail: { subject, always }, draft, setDraft, give }: Props): JSX.Element {
  const words = WORDS[subject.kind === "plan" || subject.kind === "questions" ? subject.kind : "call"];
  const { reason } = draft;
  if (reason !== undefined) {
    return (
      <>
        <button
          key="deny"
          type="button"
          class="danger"
          onClick={() => give({ decision: "deny", reason }, words.denied)}
        >
          {words.no}
        </button>
        <button key="back" type="button" onClick={() => setDraft({ ...draft, reason: undefined })}>
          Back
        </button>
      </>
    );
  }
  const answers =
    subject.kind === "questions" ? subject.questions.map((_, index) => answerOf(draft.choices?.[index])) : undefined;
  return (
    <>
      <button key="deny" type="button" onClick={() => setDraft({ ...draft, reason: "" })}>
        {words.no}…
      </button>
      <button
        key="allow"
        type="button"
        class="primary"
        disabled={answers?.some((chosen) => chosen.length === 0)}
        onClick={() => give({ decision: "allow", answers }, words.allowed)}
      >
        {words.yes}
      </button>
      {always.length > 0 && (
        <button type="button" class="always" onClick={() => give({ decision: "allow", always: true }, words.allowed)}>
          {words.always}
          {always.map((rule) => (
            <small>
              <Revealed text={rule} />
            </small>
          ))}
        </button>
      )}
    </>
  );
}
