import type { JSX } from "preact";

/** It is black on white in both themes, since some cameras cannot read the reverse. */
export function QrCode({ rows }: { rows: string[] }): JSX.Element {
  const runs = rows.flatMap((row, y) =>
    Array.from(row.matchAll(/1+/g), ({ 0: run, index }) => `M${index} ${y}h${run.length}v1H${index}z`),
  );
  return (
    <svg
      class="qr"
      viewBox={`0 0 ${rows.length} ${rows.length}`}
      role="img"
      aria-label="QR code"
      shape-rendering="crispEdges"
    >
      <path d={runs.join("")} />
    </svg>
  );
}
