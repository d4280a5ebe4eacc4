// Turns what a terminal reports of a pane into the text that a person sees there.
import { tokenize } from "./escapes";

/** How the next characters are drawn. */
interface Pen {
  dim: boolean;
  inverse: boolean;
  concealed: boolean;
  lineDrawing: boolean;
}

/** In the VT100's line-drawing set, these letters stand for the parts of a box. */
// biome-ignore format: a table
const BOX_PARTS: Record<string, string> = {
  j: "┘", k: "┐", l: "┌", m: "└", n: "┼", q: "─", t: "├", u: "┤", v: "┴", w: "┬", x: "│",
};

/** No pane is wider, so a larger count in a sequence is junk. */
const MAX_COLUMNS = 1_000;
const FOOT_LINES = 6;

/** Whether the foot of the screen, where an input box is, came with styles. Styles further up may be a shell's. */
export function isStyled(screen: string): boolean {
  const foot = screen.trimEnd().split("\n").slice(-FOOT_LINES).join("\n");
  return tokenize(foot).some((token) => "escape" in token);
}

/** A screen's lines as plain text. `typedOnly` drops the dim hints that agents put in an empty input box. */
export function screenLines(screen: string, { typedOnly = false } = {}): string[] {
  const pen: Pen = { dim: false, inverse: false, concealed: false, lineDrawing: false };
  let text = "";
  let cursorAt: number | null = null;
  for (const token of tokenize(screen)) {
    if ("escape" in token) restyle(pen, token.escape);
    const drawn = drawnWith(pen, "text" in token ? token.text : textOf(token.escape, text));
    if (drawn === "") continue;
    if (typedOnly && pen.dim) {
      // A hint's first letter lies under the cursor.
      text = text.slice(0, cursorAt ?? undefined) + drawn.replace(/[^\n─]/g, "");
      cursorAt = null;
    } else {
      cursorAt = pen.inverse && drawn.length === 1 ? text.length : null;
      text += drawn;
    }
  }
  return text.split(/\r\n?|\n/).map((line) => line.replaceAll("\u00a0", " ").trimEnd());
}

function drawnWith({ concealed, lineDrawing }: Pen, text: string): string {
  if (concealed) return text.replace(/\S/gu, " ");
  return lineDrawing ? text.replace(/[j-x]/g, (letter) => BOX_PARTS[letter] ?? letter) : text;
}

/** The text that an escape sequence itself puts on the screen, after the text `before` it. */
function textOf(sequence: string, before: string): string {
  // kitty 0.40 and later report text of a set size or width inside the sequence that sizes it.
  const [, sized] = /^.\]66;[^;]*;(\P{Cc}*)/u.exec(sequence) ?? [];
  if (sized !== undefined) return sized;
  const [, digits, final] = /^.\[(\d*)([Cb])$/.exec(sequence) ?? [];
  if (final === undefined) return "";
  // C moves the cursor to the right, and b repeats the last character.
  const character = final === "C" ? " " : ([...before.slice(-2)].at(-1) ?? "");
  return character.repeat(Math.min(Number(digits) || 1, MAX_COLUMNS));
}

function restyle(pen: Pen, sequence: string): void {
  // tmux shifts to the line-drawing set and back. Other terminals name the set.
  if (sequence === "\x0e" || sequence === "\x1b(0") pen.lineDrawing = true;
  if (sequence === "\x0f" || sequence === "\x1b(B") pen.lineDrawing = false;
  const [, parameters] = /^.\[?([\d;:]*)m$/.exec(sequence) ?? [];
  if (parameters === undefined) return;
  const withoutColours = parameters.replace(/(?<![\d:])[345]8;(5;\d+|2;\d+;\d+;\d+)/g, "39");
  for (const code of withoutColours.split(";").map(Number)) {
    if (code === 0 || code === 2 || code === 22) pen.dim = code === 2;
    if (code === 0 || code === 7 || code === 27) pen.inverse = code === 7;
    if (code === 0 || code === 8 || code === 28) pen.concealed = code === 8;
  }
}
