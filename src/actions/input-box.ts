import type { Typing } from "../agents/agent";
import { squeezed } from "../agents/shared/dialogs";
import type { Key, Keyboard } from "../core/keyboard";
import { isStyled, screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";

const REDRAW_MS = 100;
const CLEARED_MS = 1_500;
const CLEARING_MS = 20_000;
/** Agents show a long paste as a label, such as `[Pasted text #1 +5 lines]`. */
const PASTE_LABEL = /^\[Paste[^\]]*\]$/;

export interface InputBox {
  /** The text in the box. It is null if the screen shows no box. */
  draft: string | null;
  /** What the screen shows in place of the session's own conversation, such as "a subagent". */
  other: string | null;
  vimMode: "insert" | "normal" | null;
  lines: string[];
}

export function inputBoxOn(screen: string, typing: Typing, session: SessionRecord): InputBox {
  const lines = screenLines(screen);
  const text = typing.draftOn(screenLines(screen, { typedOnly: true }));
  // Where the terminal tells what is dim, wording proves nothing: a user may type the very words of a hint.
  const mayBeHint = text && !isStyled(screen) && !/^!|\n/.test(text);
  return {
    draft: mayBeHint && typing.isHint?.(text, lines, { prompted: session.turn !== null }) ? "" : text,
    other: typing.otherOn?.(lines, session) ?? null,
    vimMode: text === null ? null : typing.vimModeOn(lines),
    lines,
  };
}

export async function readInputBox({ read }: Keyboard, typing: Typing, session: SessionRecord): Promise<InputBox> {
  return inputBoxOn((await read?.()) ?? "", typing, session);
}

/** Whether the box holds `text` and nothing that the user has added. A tall box shows only the end. */
export function holdsOnly({ draft, other }: InputBox, text: string): boolean {
  if (!draft || other) return false;
  // Without a terminal's help, only ASCII is sure to read back as it was written.
  const plain = (words: string): string => squeezed(words).replace(/[^!-~]/g, "");
  const comparable = plain(draft) ? plain : squeezed;
  const shown = comparable(draft);
  const whole = comparable(text);
  return PASTE_LABEL.test(draft) || (whole.endsWith(shown) && (shown === whole || draft.includes("\n")));
}

/** Presses `keys` for as long as that shortens the text. It returns false if some of it is still there. */
export async function clearInputBox({ press }: Keyboard, look: () => Promise<InputBox>, keys: Key[]): Promise<boolean> {
  let pressedAt: string | null = null;
  const limit = Date.now() + CLEARING_MS;
  for (let deadline = limit; keys.length > 0 && Date.now() < Math.min(deadline, limit); await Bun.sleep(REDRAW_MS)) {
    const { draft, other } = await look();
    if (!draft || other) return draft === "";
    // The keys are pressed again only once they have had an effect. A second Ctrl-C would quit the agent.
    if (pressedAt !== null && (draft === pressedAt || keys.includes("C-c"))) continue;
    for (const key of keys) await press?.(key);
    pressedAt = draft;
    deadline = Date.now() + CLEARED_MS;
  }
  return false;
}
