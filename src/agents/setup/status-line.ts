import type { Node } from "jsonc-parser";
import { member } from "../../system/jsonc";
import { append, remove, replaceNode } from "../../system/jsonc-edit";
import { parseSettings } from "./hook-settings";

// The user's own command stands unchanged between these, so that taking them away gives back its very bytes.
const OPENING = `beckon_input=$(cat); printf '%s\\n' "$beckon_input" | (`;
const MIDDLE = `); printf '%s\\n' "$beckon_input" | {\n`;
const CLOSING = "\n}";
const NO_COMMAND = ": beckon";

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

function commandOf(file: string, text: string): Node | undefined {
  const command = member(member(parseSettings(file, text), "statusLine"), "command");
  return command?.type === "string" ? command : undefined;
}

/** Makes `statusLine.command` give its input to `line` as well, or stop that. Unless `wanted` is given, it stays as it is. */
export function withStatusLine(file: string, text: string, line: string, wanted?: boolean): string {
  const command: string = commandOf(file, text)?.value ?? "";
  if (!(wanted ?? command.includes(OPENING))) return unwrapStatusLine(file, text);
  return command.includes(line) ? text : wrapStatusLine(file, unwrapStatusLine(file, text), line);
}

function wrapStatusLine(file: string, text: string, line: string): string {
  const root = parseSettings(file, text);
  const command = commandOf(file, text);
  const before = OPENING + line + MIDDLE;
  if (!member(root, "statusLine"))
    return append(text, root, { type: "command", command: before + NO_COMMAND + CLOSING }, "statusLine");
  if (!command || command.value.trim() === "" || command.value.includes(OPENING)) return text;
  const start = command.offset + 1;
  const end = command.offset + command.length - 1;
  return text.slice(0, start) + inJson(before) + text.slice(start, end) + inJson(CLOSING) + text.slice(end);
}

export function unwrapStatusLine(file: string, text: string): string {
  const command = commandOf(file, text);
  const value: string = command?.value ?? "";
  if (!command || !value.includes(OPENING) || !value.includes(MIDDLE)) return text;
  if (!value.startsWith(OPENING) || !value.endsWith(CLOSING)) {
    // The user has added to the wrapped command. Their additions go on applying to their own command, in its braces.
    const before = value.slice(0, value.indexOf(OPENING));
    const after = value.slice(value.indexOf(MIDDLE) + MIDDLE.length);
    return replaceNode(text, command, JSON.stringify(`${before}{\n${after}`));
  }
  const own = value.slice(value.indexOf(MIDDLE) + MIDDLE.length, -CLOSING.length);
  if (own === NO_COMMAND) return remove(text, command.parent?.parent as Node);
  const source = text.slice(command.offset + 1, command.offset + command.length - 1);
  const start = source.indexOf(inJson(MIDDLE));
  // Another program may have saved the file with other escapes.
  if (start < 0 || !source.endsWith(inJson(CLOSING))) return replaceNode(text, command, JSON.stringify(own));
  return replaceNode(text, command, `"${source.slice(start + inJson(MIDDLE).length, -inJson(CLOSING).length)}"`);
}
