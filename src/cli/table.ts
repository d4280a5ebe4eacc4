import { oneLine } from "../core/text";
import { currentScreen, fit, pad, paint } from "./output";

const NARROWEST = 12;
const ID_LENGTH = 13;

/**
 * Lays out columns as wide as their content. The columns in `right` are right-aligned, and column `flexible` is
 * narrowed if the table is wider than the screen.
 */
export function table(
  heads: string[],
  body: string[][],
  { right = [] as number[], flexible = heads.length - 1 } = {},
): string {
  const screen = currentScreen();
  const rows = [heads, ...body.map((row) => row.map((cell) => oneLine(cell)))];
  const widths = heads.map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, Bun.stringWidth(row[column] ?? "")), 0),
  );
  const excess = widths.reduce((sum, width) => sum + width + 2, -2) - screen.columns;
  if (excess > 0) widths[flexible] = Math.max(NARROWEST, (widths[flexible] ?? 0) - excess);
  const lines = rows.map((row) =>
    widths
      .map((width, column) =>
        right.includes(column) ? (row[column] ?? "").padStart(width) : pad(fit(row[column] ?? "", width), width),
      )
      .join("  ")
      .trimEnd(),
  );
  return [paint(lines[0] ?? "", "dim", screen), ...lines.slice(1)].join("\n");
}

/** A cell that a spreadsheet would run as a formula gets an apostrophe, which keeps it text. */
export function csv(rows: (string | number | boolean | null | undefined)[][]): string {
  const cell = (value: unknown): string => {
    if (typeof value !== "string") return String(value ?? "");
    const text = oneLine(value).replace(/^[=+\-@＝＋－＠]/, "'$&");
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => row.map(cell).join(",")).join("\n");
}

export function localTime(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

/** Cuts an id to a length that is easy to read, and nearly always enough to name the session. */
export function shortId(session: string): string {
  return session.slice(0, session.indexOf(":") + 1 + ID_LENGTH);
}
