import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Question } from "../../core/model/answer";
import { Revealed } from "../content/text";
import { usePage } from "../context";
import type { Answering, Choice, Draft } from "./answering";
import type { Asked } from "./asked";

const NO_CHOICE: Choice = { labels: [], own: "" };

/** For each question, what has been chosen or typed. A request that asks no questions has no answers. */
export function answersOf({ detail }: Asked, { choices = [] }: Draft): string[][] | undefined {
  if (detail?.subject.kind !== "questions") return undefined;
  return detail.subject.questions.map((_, index) => {
    const { labels, own } = choices[index] ?? NO_CHOICE;
    return own.trim() ? [...labels, own.trim()] : labels;
  });
}

export function Questions({ questions, answering }: { questions: Question[]; answering: Answering }): JSX.Element {
  const { draft, setDraft } = answering;
  const choices = questions.map((_, index) => draft.choices?.[index] ?? NO_CHOICE);
  return (
    <>
      {questions.map((question, index) => (
        <QuestionField
          question={question}
          place={questions.length > 1 ? `${index + 1} of ${questions.length}` : null}
          choice={choices[index] ?? NO_CHOICE}
          onChange={(choice) => setDraft({ ...draft, choices: choices.with(index, choice) })}
        />
      ))}
    </>
  );
}

interface Props {
  question: Question;
  place: string | null;
  choice: Choice;
  onChange(choice: Choice): void;
}

function QuestionField({ question, place, choice, onChange }: Props): JSX.Element {
  const name = useId();
  const { text, header, multiple, options } = question;
  const caption = [place, place && header, multiple && "Choose any"].filter(Boolean).join(" · ");
  const toggle = (label: string): void => {
    const others = choice.labels.filter((chosen) => chosen !== label);
    if (!multiple) onChange({ labels: [label], own: "" });
    else onChange({ ...choice, labels: others.length < choice.labels.length ? others : [...others, label] });
  };
  return (
    <fieldset class="question" disabled={!usePage().controls}>
      <legend>
        {caption && (
          <small>
            <Revealed text={caption} prose />
          </small>
        )}
        <Revealed text={text} prose />
      </legend>
      {options.map(({ label, description }) => (
        <label class="option" key={label}>
          <input
            {...(multiple ? { type: "checkbox" } : { type: "radio" })}
            name={name}
            checked={choice.labels.includes(label)}
            onChange={() => toggle(label)}
          />
          <span>
            <b>
              <Revealed text={label} prose />
            </b>
            <small>
              <Revealed text={description} prose />
            </small>
          </span>
        </label>
      ))}
      <input
        type="text"
        aria-label={`Your own answer to: ${text}`}
        placeholder="Something else…"
        value={choice.own}
        onInput={({ currentTarget }) => onChange({ labels: multiple ? choice.labels : [], own: currentTarget.value })}
      />
    </fieldset>
  );
}
