import type { JSX } from "preact";
import { Icon } from "./icons";

interface Props {
  label: string;
  placeholder?: string;
  text: string;
  onChange(text: string): void;
}

export function SearchBox({ label, placeholder = label, text, onChange }: Props): JSX.Element {
  return (
    <label class="filter">
      <Icon name="search" />
      <input
        type="search"
        aria-label={label}
        placeholder={placeholder}
        value={text}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </label>
  );
}
