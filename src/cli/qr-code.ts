import qrcode from "qrcode-terminal";
import type { Screen } from "./output";

const OPPOSITES: Record<string, string> = { "█": " ", " ": "█", "▀": "▄", "▄": "▀" };
const BLACK_ON_WHITE = "\x1b[38;5;16;48;5;231m";

/** qrcode-terminal draws the light modules, with a border of one. A camera needs more, and light ones on any theme. */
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
  // The background shows between a terminal's lines, so it has to be the light colour.
  const painted = (row: string): string =>
    `${BLACK_ON_WHITE}${row.replace(/./g, (cell) => OPPOSITES[cell] ?? cell)}\x1b[0m`;
  return (colour ? framed.map(painted) : framed).join("\n");
}
