import { type Colour, LOOKS, type State } from "../core/model/session";
import { oneLine } from "../core/text";
import { terminalColumns } from "../system/tty";

export interface JsonOption {
  json?: boolean;
}

export interface Screen {
  columns: number;
  colour: boolean;
}

export function currentScreen(): Screen {
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = process.env;
  const columns = terminalColumns();
  const wanted = FORCE_COLOR ? FORCE_COLOR !== "0" : columns !== null && TERM !== "dumb";
  return { columns: columns || Number(COLUMNS) || 80, colour: wanted && !NO_COLOR };
}

export type Style = Colour | "dim" | "bold" | "bar" | "match";

const STYLES: Record<Style, string> = {
  red: "31",
  // In xterm the standard yellow is all but invisible on white, and the standard blue on black.
  amber: "38;5;172",
  purple: "35",
  green: "32",
  blue: "38;5;33",
  grey: "90",
  dim: "2",
  bold: "1",
  bar: "7",
  match: "1;33",
};

export function paint(text: string, style: Style, screen: Screen): string {
  return screen.colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

const STATE_WIDTH = "▲ approval".length;

/** Returns a column width that fits the state label of each of these sessions. */
export function stateWidth(sessions: { state: State }[]): number {
  return sessions.reduce((widest, { state }) => Math.max(widest, state.length + 2), STATE_WIDTH);
}

export function stateLabel(state: State, screen: Screen, width = STATE_WIDTH): string {
  return paint(`${LOOKS[state].glyph} ${state}`.padEnd(width), LOOKS[state].colour, screen);
}

/** Makes an agent's text safe to print, and cuts it to `width` columns of a terminal. */
export function fit(text: string, width: number): string {
  const line = oneLine(text);
  if (Bun.stringWidth(line) <= width) return line;
  let kept = "";
  for (const { segment } of new Intl.Segmenter().segment(line)) {
    if (Bun.stringWidth(kept + segment) >= width) break;
    kept += segment;
  }
  return `${kept}…`;
}

export function pad(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - Bun.stringWidth(text)));
}

export function clockTime(time: string): string {
  return new Date(time).toTimeString().slice(0, 8);
}

export function print(text: string): void {
  console.log(text);
}

export function warn(text: string): void {
  const lines = text.split("\n").map((line) => oneLine(line));
  // `console.error` paints the text red where it can. `process.stderr` does not, but is slow to open.
  if (Bun.enableANSIColors) process.stderr.write(`${lines.join("\n")}\n`);
  else console.error(lines.join("\n"));
}

/** JSON may hold C1 controls and direction overrides as they are, and a terminal would obey them. */
export function printJson(value: unknown): void {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  print(JSON.stringify(value).replace(/[\p{Cc}\p{Bidi_Control}]/gu, escaped));
}
