// Reads dialogs and input boxes from the lines of a screen, and presses keys at them.
import type { Key, Keyboard } from "../../core/keyboard";
import { screenLines } from "../../core/screen";
import { Failure } from "../../system/errors";

/** Dialogs ignore keys while they are drawn, and their hook may run before that. */
const APPEAR_MS = 2_000;
const REDRAW_MS = 250;

/** Removes spaces and borders, so that a text reads the same however the terminal wrapped it. */
export function squeezed(text: string): string {
  return text.replace(/[\s\u2500-\u259f]/g, "");
}

/** The lines of the box at the foot of the screen, or none. With `tall`, it may start above the screen. */
export function lastBox(lines: string[], { tall = false } = {}): string[] {
  const top = lines.findLastIndex((line) => line.startsWith("╭"));
  const bottom = lines.findIndex((line, index) => index > top && line.startsWith("╰"));
  return (top < 0 && !tall) || bottom < 0 ? [] : lines.slice(top + 1, bottom);
}

/** The text of a box inside those lines, which is where a dialog puts the command. */
export function innerText(box: string[]): string {
  return box.filter((line) => /^│ │/.test(line)).join("\n");
}

/** Returns the digit of the option whose label matches. The order of options varies, so no digit is ever assumed. */
export function digitOf(lines: string[], label: RegExp): Key | null {
  const options = lines.flatMap((line) => {
    const [, digit, text = ""] = /^[│\s]*[●❯›]?\s*([1-9])\.\s+(.*?)[│\s]*$/.exec(line) ?? [];
    return digit && label.test(text) ? (digit as Key) : [];
  });
  return options.at(-1) ?? null;
}

/** Drives a dialog by keys, looking at the screen just before each. */
export class Dialog {
  readonly #keyboard: Keyboard;
  #touched = false;

  constructor(keyboard: Keyboard) {
    this.#keyboard = keyboard;
  }

  /**
   * Waits for the dialog and presses its keys. `choose` returns them, or null unless the screen shows the very dialog
   * that is being answered.
   */
  async press(choose: (lines: string[]) => Key[] | null): Promise<void> {
    const { read, press } = this.#keyboard;
    const deadline = Date.now() + APPEAR_MS;
    while (read && press && Date.now() < deadline) {
      const keys = choose(screenLines(await read()));
      if (!keys) {
        await Bun.sleep(100);
        continue;
      }
      this.#touched = true;
      for (const key of keys) {
        await press(key);
        await Bun.sleep(key === keys.at(-1) ? REDRAW_MS : REDRAW_MS / 5);
      }
      return;
    }
    if (this.#touched)
      throw new Failure("unconfirmed", "Only part of the answer was entered. Finish it in the terminal.");
    throw new Failure(
      "unable",
      "Its terminal does not show that whole request, so no key was pressed. Answer it there, or stop the turn with `beckon interrupt`.",
    );
  }

  /** Fills in a text field that the last keys have opened. */
  async type(text: string): Promise<void> {
    await this.#keyboard.send?.(text.replace(/\p{Cc}+/gu, " "), REDRAW_MS);
    await Bun.sleep(REDRAW_MS);
  }
}

export function times(key: Key, count: number): Key[] {
  return Array.from({ length: Math.max(0, count) }, () => key);
}

/** The footer: all that follows the last rule. */
export function linesBelow(lines: string[], rule: RegExp): string {
  const bottom = lines.findLastIndex((line) => rule.test(line));
  return bottom < 0 ? "" : lines.slice(bottom + 1).join("\n");
}

/** The text between the screen's last two rules, if it starts with the prompt's mark. */
export function draftBetween(lines: string[], rule: RegExp, mark: RegExp, upperRule = rule): string | null {
  const bottom = lines.findLastIndex((line) => rule.test(line));
  const top = lines.findLastIndex((line, index) => index < bottom && upperRule.test(line));
  const [first = "", ...rest] = top < 0 ? [] : lines.slice(top + 1, bottom);
  // In shell mode the mark is a `!`, which counts as a draft.
  if (!/^ ?!/.test(first) && !mark.test(first)) return null;
  return [first.replace(mark, ""), ...rest].join("\n").trim();
}

/** Agents word their question about a new folder differently in each version, but all of them speak of trust. */
export function mentionsTrust(lines: string[]): boolean {
  return /\btrust\b/i.test(lines.join(" "));
}
