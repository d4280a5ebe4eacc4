// Changes one value in the text of config.jsonc. Every comment stays, and so does each byte that the change does not need.
import { createScanner, type Node, parseTree, stripComments } from "jsonc-parser";
import { type KeyPath, withValue } from "./config-keys";
import { member } from "./jsonc";
import { append, endOf, indentAt, innerText, newlineOf, nextToken, replaceNode, splice } from "./jsonc-edit";

function nodeAt(text: string, path: KeyPath): Node | undefined {
  return path.reduce(member, parseTree(text, [], { allowTrailingComma: true }));
}

/** The text must hold an object. Any section on the way that is missing, or is not an object, is made. */
export function withSetting(text: string, path: KeyPath, value: unknown): string {
  const node = nodeAt(text, path);
  if (node) {
    const tidied = withCommentsAbove(text, node);
    return replaceNode(tidied, nodeAt(tidied, path) ?? node, onOneLine(value));
  }
  const above = path.slice(0, -1);
  const key = path.at(-1) ?? "";
  const section = nodeAt(text, above);
  if (section?.type !== "object") return withSetting(text, above, withValue({}, [key], value));
  const appended = appendBelow(text, section, key, value);
  const added = nodeAt(appended, path);
  // Without its comma, the new line would break the file when the user takes up an example from the comments below it.
  const needsComma = added && section.children?.length === 0 && hasTrailingComma(text);
  return needsComma ? splice(appended, endOf(added), endOf(added), ",") : appended;
}

function hasTrailingComma(text: string): boolean {
  const last = nodeAt(text, [])?.children?.at(-1);
  return last !== undefined && text[nextToken(text, endOf(last))] === ",";
}

/** A key that is given twice goes twice, and a section goes with the last thing in it. */
export function withoutSetting(text: string, path: KeyPath): string {
  const node = nodeAt(text, path);
  if (!node) return text;
  const tidied = withCommentsAbove(text, node);
  const rest = withoutSetting(withoutProperty(tidied, nodeAt(tidied, path)?.parent ?? node), path);
  const above = path.slice(0, -1);
  const section = above.length > 0 && nodeAt(rest, above);
  return section && innerText(rest, section).trim() === "" ? withoutSetting(rest, above) : rest;
}

function onOneLine(value: unknown): string {
  return JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ");
}

/** A comment at the end of the last property's line is about that property, so the new one goes below it. */
function appendBelow(text: string, section: Node, key: string, value: unknown): string {
  const last = section.children?.at(-1);
  const end = last ? endOf(last) : section.offset + 1;
  const [, comma = "", comment = ""] =
    /^([ \t]*,)?([ \t]*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/[ \t]*$))/m.exec(
      text.slice(end, endOf(section)).replace(/[\r\n].*/s, ""),
    ) ?? [];
  const bare = splice(text, end + comma.length, end + comma.length + comment.length);
  const appended = append(bare, { ...section, length: section.length - comment.length }, value, key);
  const place = last ? end + ",".length : end;
  return splice(appended, place, place, comment);
}

/** Moves the comments inside a property to lines of their own above it, where they outlast its value. */
function withCommentsAbove(text: string, value: Node): string {
  const property = value.parent ?? value;
  const source = text.slice(property.offset, endOf(property));
  const lineStart = newlineOf(text) + indentAt(text, property.offset);
  const comments = commentsIn(source).map((comment) => comment + lineStart);
  return comments.length > 0 ? replaceNode(text, property, comments.join("") + stripComments(source, " ")) : text;
}

function commentsIn(source: string): string[] {
  const scanner = createScanner(source);
  const tokens: string[] = [];
  while (scanner.getPosition() < source.length) {
    scanner.scan();
    tokens.push(source.slice(scanner.getTokenOffset(), scanner.getPosition()));
  }
  return tokens.filter((token) => token.startsWith("/"));
}

/** The property takes one comma with it, and its line if nothing else is on that. */
function withoutProperty(text: string, property: Node): string {
  const siblings = property.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(property) - 1];
  const next = nextToken(text, endOf(property));
  const hasComma = text[next] === ",";
  const head = text.slice(0, property.offset);
  const tail = (hasComma ? splice(text, next, next + 1) : text).slice(endOf(property));
  const endsLine = /^[ \t]*[\r\n]/.test(tail);
  const startsLine = /[\r\n][ \t]*$/.test(head);
  let rest = head.replace(/[ \t]+$/, "") + tail;
  if (startsLine) rest = endsLine ? head.replace(/(\r\n?|\n)[ \t]*$/, "") + tail : head + tail.trimStart();
  if (hasComma || !previous) return rest;
  const comma = nextToken(text, endOf(previous));
  return splice(rest, comma, comma + 1);
}
