/** qrcode-terminal paints each module with a background colour: 40 for a dark one, and 47 for a light one. */
const MODULE = /\[4([07])m/g;
/** A camera needs a border of four modules, and qrcode-terminal draws one. */
const MISSING_BORDER = 3;

/** Returns a text's QR code as rows from the top, with its quiet border. A `1` is a dark module. */
export async function qrRows(text: string): Promise<string[]> {
  const { default: qrcode } = await import("qrcode-terminal");
  const drawn = await new Promise<string>((resolve) => qrcode.generate(text, { small: false }, resolve));
  const margin = "0".repeat(MISSING_BORDER);
  const rows = drawn
    .split("\n")
    .map((line) => Array.from(line.matchAll(MODULE), ([, colour]) => (colour === "0" ? "1" : "0")).join(""))
    .map((row) => margin + row + margin);
  const blank = Array<string>(MISSING_BORDER).fill("0".repeat(rows[0]?.length ?? 0));
  return [...blank, ...rows, ...blank];
}
