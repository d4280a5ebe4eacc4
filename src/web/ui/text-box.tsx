import type { JSX, RefObject } from "preact";

interface Props {
  label: string;
  placeholder: string;
  text: string;
  element?: RefObject<HTMLTextAreaElement | null>;
  shortcut?: string;
  onChange(text: string): void;
  onSubmit(): void;
}

/** A touch keyboard has no Shift-Enter, so there Enter stays a line break. */
export const ENTER_SUBMITS = matchMedia("(hover: hover) and (pointer: fine)").matches;

/** Safari ends a composition before its Enter arrives, and marks that key only by this code. */
const COMPOSING = 229;

/** A field that grows with its text. Safari lacks `field-sizing`, so a hidden copy of the text gives the height. */
export function TextBox({ label, placeholder, text, element, shortcut, onChange, onSubmit }: Props): JSX.Element {
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.isComposing || event.keyCode === COMPOSING) return;
    if (!event.metaKey && !event.ctrlKey && (!ENTER_SUBMITS || event.shiftKey)) return;
    event.preventDefault();
    if (!event.repeat) onSubmit();
  }
  return (
    <div class="text-box" data-text={text}>
      <textarea
        ref={element}
        aria-label={label}
        aria-keyshortcuts={shortcut}
        placeholder={placeholder}
        rows={1}
        value={text}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
    </div>
  );
}
