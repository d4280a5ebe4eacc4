import { createScanner, type Node } from "jsonc-parser";

// jsonc-parser's own `modify` reformats the lines around an edit. `append` and `remove` are exact
// inverses instead, so that undoing an edit gives back the original bytes.

export function splice(text: string, start: number, end: number, insert = ""): string {
  return text.slice(0, start) + insert + text.slice(end);
}

export function endOf(node: Node): number {
  return node.offset + node.length;
}

export function indentAt(text: string, offset: number): string {
  const lineStart = Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, offset))?.[0] ?? "";
}

export function newlineOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Returns the text between a container's brackets. */
export function innerText(text: string, container: Node): string {
  return text.slice(container.offset + 1, endOf(container) - 1);
}

export function replaceNode(text: string, node: Node, source: string): string {
  return splice(text, node.offset, endOf(node), source);
}

/** Adds a last element to an array, or with `key` a last property to an object, in the file's own style. */
export function append(text: string, container: Node, value: unknown, key?: string): string {
  const newline = newlineOf(text);
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const outer = indentAt(text, container.offset);
  const last = container.children?.at(-1);
  const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
  const inner = innerText(text, container);
  if (last && !/[\r\n]/.test(inner))
    return splice(text, endOf(last), endOf(last), `, ${label}${JSON.stringify(value)}`);

  const lineStart = newline + (last ? indentAt(text, last.offset) : outer + step);
  const entry = lineStart + label + JSON.stringify(value, null, step).replaceAll("\n", lineStart);
  if (last) return splice(text, endOf(last), endOf(last), `,${entry}`);
  const start = container.offset + 1;
  return inner.trim()
    ? splice(text, start, start, entry)
    : splice(text, start, start + inner.length, entry + newline + outer);
}

/** Removes an element or a property, and keeps any comment beside it. */
export function remove(text: string, value: Node): string {
  const node = value.parent?.type === "property" ? value.parent : value;
  const siblings = node.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(node) - 1];
  const start = text.slice(0, node.offset).trimEnd().length;
  if (previous) {
    const comma = nextToken(text, endOf(previous));
    const commentBefore = start > comma + 1;
    return splice(splice(text, commentBefore ? node.offset : start, endOf(node)), comma, comma + 1);
  }
  const next = nextToken(text, endOf(node));
  const withoutComma = text[next] === "," ? splice(text, next, next + 1) : text;
  const commentBefore = start > (node.parent?.offset ?? 0) + 1;
  return splice(withoutComma, commentBefore ? node.offset : start, endOf(node));
}

export function nextToken(text: string, offset: number): number {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return scanner.getTokenOffset();
}
