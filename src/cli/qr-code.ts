import qrcode from "qrcode-terminal";
import type { Screen } from "./output";

// These are white and black in a terminal's 256-colour palette.
const LIGHT = 231;
const DARK = 16;

const cell = (top: number, bottom: number): string => `\x1b[38;5;${top};48;5;${bottom}m${top === bottom ? " " : "▀"}`;

/** Glyphs leave gaps between a terminal's lines, which would stripe the code. A background does not. */
const PAINTED: Record<string, string> = {
  "█": cell(LIGHT, LIGHT),
  " ": cell(DARK, DARK),
  "▀": cell(LIGHT, DARK),
  "▄": cell(DARK, LIGHT),
};

/**
 * qrcode-terminal draws the light modules, with a border one module wide. A camera needs a wider border, and needs
 * those modules to be light whatever the terminal's theme.
 */
export function qrCode(text: string, { colour }: Screen): string {
  let drawn = "";
  qrcode.generate(text, { small: true }, (code) => {
    drawn = code;
  });
  const rows = drawn.trimEnd().split("\n");
  const blank = "█".repeat(rows[0]?.length ?? 0);
  const framed = [blank, blank, ...rows.slice(1).map((row) => (/^▀+$/.test(row) ? blank : row)), blank].map(
    (row) => `███${row}███`,
  );
  const painted = (row: string): string => `${row.replace(/./g, (glyph) => PAINTED[glyph] ?? glyph)}\x1b[0m`;
  return (colour ? framed.map(painted) : framed).join("\n");
}
