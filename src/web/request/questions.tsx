import type { JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import type { Question } from "../../core/model/answer";
import { Revealed } from "../content/text";
import { usePage } from "../context";
import { lastInputWasKey } from "../ui/last-input";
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

interface QuestionsProps {
  questions: Question[];
  answering: Answering;
  /** The digits choose among the options of one question at a time. */
  hasKeys?: boolean;
}

export function Questions({ questions, answering: { draft, setDraft }, hasKeys }: QuestionsProps): JSX.Element {
  const choices = questions.map((_, index) => draft.choices?.[index] ?? NO_CHOICE);
  const [current, setCurrent] = useState(0);
  const isLast = (index: number): boolean => index === questions.length - 1;
  return (
    <>
      {questions.map((question, index) => (
        <QuestionField
          question={question}
          place={questions.length > 1 ? `${index + 1} of ${questions.length}` : null}
          choice={choices[index] ?? NO_CHOICE}
          hasKeys={Boolean(hasKeys) && index === current}
          onChange={(choice) => {
            setDraft({ ...draft, choices: choices.with(index, choice) });
            const isSettled = !question.multiple && choice.labels.length > 0;
            setCurrent(isSettled && !isLast(index) ? index + 1 : index);
          }}
          onNext={() => setCurrent(isLast(index) ? 0 : index + 1)}
        />
      ))}
    </>
  );
}

interface Props {
  question: Question;
  place: string | null;
  choice: Choice;
  hasKeys: boolean;
  onChange(choice: Choice): void;
  onNext(): void;
}

function QuestionField({ question, place, choice, hasKeys, onChange, onNext }: Props): JSX.Element {
  const name = useId();
  const field = useRef<HTMLFieldSetElement>(null);
  useEffect(() => {
    // Under a pointer, nothing may scroll by itself.
    if (hasKeys && place && lastInputWasKey()) field.current?.scrollIntoView({ block: "nearest" });
  }, [hasKeys]);
  const { text, header, multiple, options } = question;
  const caption = [place, place && header, multiple && "Choose any"].filter(Boolean).join(" · ");
  const toggle = (label: string): void => {
    const others = choice.labels.filter((chosen) => chosen !== label);
    if (!multiple) onChange({ labels: [label], own: "" });
    else onChange({ ...choice, labels: others.length < choice.labels.length ? others : [...others, label] });
  };
  return (
    <fieldset ref={field} class="question" disabled={!usePage().controls}>
      <legend>
        {caption && (
          <small>
            <Revealed text={caption} prose />
          </small>
        )}
        <Revealed text={text} prose />
      </legend>
      {options.map(({ label, description }, index) => (
        <label class="option" key={label}>
          <input
            {...(multiple ? { type: "checkbox" } : { type: "radio" })}
            name={name}
            aria-keyshortcuts={hasKeys ? String(index + 1) : undefined}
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
          {hasKeys && <kbd>{index + 1}</kbd>}
        </label>
      ))}
      <input
        type="text"
        aria-label={`Your own answer to: ${text}`}
        aria-keyshortcuts={hasKeys ? "r" : undefined}
        placeholder="Something else…"
        value={choice.own}
        onInput={({ currentTarget }) => onChange({ labels: multiple ? choice.labels : [], own: currentTarget.value })}
      />
      {hasKeys && place && (
        <button type="button" class="unseen" tabIndex={-1} aria-keyshortcuts="Enter" onClick={onNext}>
          Next question
        </button>
      )}
    </fieldset>
  );
}
