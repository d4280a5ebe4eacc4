import type { JSX } from "preact";

interface Props<Value extends string> {
  label: string;
  of: Record<Value, string>;
  value: Value;
  onChoose(value: NoInfer<Value>): void;
}

/** A row of buttons of which one is chosen. */
export function Choices<Value extends string>({ label, of, value, onChoose }: Props<Value>): JSX.Element {
  return (
    <fieldset class="choices" aria-label={label}>
      {(Object.entries(of) as [Value, string][]).map(([choice, name]) => (
        <button type="button" aria-pressed={choice === value} onClick={() => onChoose(choice)}>
          {name}
        </button>
      ))}
    </fieldset>
  );
}
