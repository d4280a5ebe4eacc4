import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { oneLine } from "../../core/text";

export interface Point {
  name: string;
  size: number;
  /** The size in words. */
  figure: string;
  /** Where a tap leads, for a closer look. */
  link?: string;
}

function shareOf(size: number, points: Point[]): string {
  return `${size && (100 * size) / Math.max(...points.map((point) => point.size))}%`;
}

/** What follows a figure's first line, or its " + ", is small print. */
export function Tiles({ of }: { of: Record<string, string> }): JSX.Element {
  return (
    <dl class="tiles">
      {Object.entries(of).map(([name, figure]) => (
        <div>
          <dt>{name}</dt>
          <dd>{figure.split(/(?= \+ )|\n/).map((part, index) => (index === 0 ? part : <small>{part}</small>))}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Over time. It names its tallest column, or the one pointed at. */
export function Columns({
  points,
  tone,
  scale,
}: {
  points: Point[];
  tone: string;
  scale(size: number): string;
}): JSX.Element {
  const [pointed, setPointed] = useState<string | null>(null);
  const tallest = points.reduce((best, point) => (point.size > best.size ? point : best));
  const named = points.find(({ name }) => name === pointed) ?? tallest;
  return (
    <figure class={`chart ${tone}`}>
      <figcaption>
        <b>{named.figure}</b> {named.name}
        {named.link && named.size > 0 && <a href={named.link}>Look closer</a>}
      </figcaption>
      <p class="axis note" aria-hidden="true">
        {[1, 0.5, 0].map((share) => (
          <span>{share > 0 ? scale(share * tallest.size) : 0}</span>
        ))}
      </p>
      <div class="columns">
        {points.map(({ name, size, figure }) => (
          <span
            role="img"
            aria-label={`${name}: ${figure}`}
            class={name === named.name ? "named" : ""}
            onPointerEnter={() => setPointed(name)}
          >
            <i style={{ height: shareOf(size, points) }} />
          </span>
        ))}
      </div>
      <p class="line note" aria-hidden="true">
        {points[0]?.name} <time>{points.at(-1)?.name}</time>
      </p>
    </figure>
  );
}

/** A ranking. */
export function Bars({ points }: { points: Point[] }): JSX.Element {
  return (
    <ul class="chart bars blue">
      {points.map(({ name, size, figure, link }) => (
        <li>
          <a href={link}>
            <span class="cut">{oneLine(name)}</span> <b>{figure}</b>
            <i style={{ width: shareOf(size, points) }} />
          </a>
        </li>
      ))}
    </ul>
  );
}
