import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Question } from "../core/model/answer";
import { Revealed } from "./text";

export interface Choice {
  labels: string[];
  own: string;
}

export const NO_CHOICE: Choice = { labels: [], own: "" };

export function answerOf({ labels, own }: Choice = NO_CHOICE): string[] {
  return own.trim() ? [...labels, own.trim()] : labels;
}

interface Props {
  question: Question;
  choice: Choice;
  readOnly: boolean;
  onChange(choice: Choice): void;
}

export function QuestionField({ question, choice, readOnly, onChange }: Props): JSX.Element {
  const name = useId();
  const { text, multiple, options } = question;
  const toggle = (label: string): void => {
    const others = choice.labels.filter((chosen) => chosen !== label);
    if (!multiple) onChange({ labels: [label], own: "" });
    else onChange({ ...choice, labels: others.length < choice.labels.length ? others : [...others, label] });
  };
  return (
    <fieldset class="question" disabled={readOnly}>
      <legend>
        <Revealed text={text} prose />
        {multiple && <small> Choose any</small>}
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
