// Adds Beckon's hooks to an agent's settings file and takes them out again. It edits the text in place, so that the
// user's comments and layout survive.
import { type Node, stripComments } from "jsonc-parser";
import { isHookLine, lineIn, replaceLine } from "../../system/hook";
import { faultAt, member, parseJsonc } from "../../system/jsonc";
import { append, innerText, remove, replaceNode } from "../../system/jsonc-edit";
import { readTextFile } from "../../system/text-file";
import type { Rejects } from "./readable";

/** A settings file of the form `{"hooks": {EVENT: [{"hooks": [{"type": "command", "command": …}]}]}}`. */
export interface HookSettings {
  file: string;
  /** Each event, with the fields of its entry other than the command. */
  events: Record<string, Record<string, unknown>>;
  /** The events that Beckon 0.1.0 did not install. */
  later?: string[];
  /** The events whose hook waits for an answer. */
  held?: string[];
  /** The agent wants entries directly in each event's list, with no group around them. */
  flat?: boolean;
  /** The agent has a `statusLine.command`, whose input tells what no hook does. */
  statusLine?: boolean;
  /** What a new file starts with. */
  base?: object;
  rejects?: Rejects;
  /** Returns a warning if a setting in the file keeps the hooks from running. */
  caveat?(root: Node): string | null;
}

/** The inner whitespace of each container that was empty before Beckon filled it, by its path. */
export type EmptyContainers = Record<string, string>;

export function parseSettings(file: string, text: string): Node {
  const root = parseJsonc(file, text, { allowTrailingComma: false });
  if (root?.type !== "object") throw faultAt(file, text, root?.offset ?? 0, "the settings must be an object");
  return root;
}

function ownHooks(groups: Node | undefined): Node[] {
  const hooks = groups?.children?.flatMap((group) => member(group, "hooks")?.children ?? [group]) ?? [];
  return hooks.filter((hook) => isHookLine(member(hook, "command")?.value));
}

function allOwnHooks(file: string, text: string): Node[] {
  const events = member(parseSettings(file, text), "hooks")?.children ?? [];
  return events.flatMap((property) => ownHooks(property.children?.[1]));
}

export function hasHooks(file: string, text: string): boolean {
  return allOwnHooks(file, text).length > 0;
}

/** Returns the text to append to a file that has only whitespace or comments, so that it holds empty settings. */
export function blankFiller(blank: string, { base = {} }: HookSettings): string {
  return `${blank.trim() ? "\n" : ""}${JSON.stringify(base, null, 2)}\n`;
}

/** The first hook line that a settings file has, without what the user has put around it. */
export function installedLine(file: string): string | null {
  const strings = (node: Node): unknown[] => node.children?.flatMap(strings) ?? [node.value];
  const hooks = member(parseSettings(file, readTextFile(file)?.text ?? "{}"), "hooks");
  const command = hooks && strings(hooks).find(isHookLine);
  return command ? lineIn(String(command)) : null;
}

/** Corrects each outdated entry in place, and adds one after any others to each event that has none and is not `leftOut`. */
export function addHooks(
  settings: HookSettings,
  original: string,
  lineFor: (event: string) => string,
  empty: EmptyContainers,
  leftOut: string[] = [],
): string {
  let text = original;
  for (const [event, fields] of Object.entries(settings.events)) {
    const line = lineFor(event);
    const root = parseSettings(settings.file, text);
    const hooks = expectType(settings.file, text, member(root, "hooks"), "object", "hooks");
    const groups = expectType(settings.file, text, member(hooks, event), "array", `hooks.${event}`);
    const own = ownHooks(groups);
    // This goes from the end, so that no edit shifts an entry that is still to be edited.
    for (const hook of own.toReversed()) text = renewed(text, hook, line, fields);
    if (own.length > 0 || leftOut.includes(event)) continue;
    const group = settings.flat
      ? { command: line, ...fields }
      : { hooks: [{ type: "command", command: line, ...fields }] };
    const addTo = (container: Node, path: string, value: unknown, key?: string): string => {
      if (container.children?.length === 0) empty[path] = innerText(text, container).replace(/^.*\S.*$/s, "");
      return append(text, container, value, key);
    };
    if (groups) text = addTo(groups, `hooks.${event}`, group);
    else if (hooks) text = addTo(hooks, "hooks", [group], event);
    else text = addTo(root, "", { [event]: [group] }, "hooks");
  }
  return text;
}

/** An entry whose line is current keeps its fields, which the user may have changed. */
function renewed(text: string, hook: Node, line: string, fields: Record<string, unknown>): string {
  const command = String(member(hook, "command")?.value);
  if (lineIn(command) === line) return text;
  const changes = Object.entries({ ...fields, command: replaceLine(command, line) })
    .map(([key, value]) => ({ node: member(hook, key), value }))
    .sort((a, b) => (b.node?.offset ?? 0) - (a.node?.offset ?? 0));
  return changes.reduce((now, { node, value }) => (node ? replaceNode(now, node, JSON.stringify(value)) : now), text);
}

function expectType(file: string, text: string, node: Node | undefined, type: string, name: string): Node | undefined {
  if (node && node.type !== type) throw faultAt(file, text, node.offset, `${name} must be an ${type}`);
  return node;
}

/** Takes out Beckon's hooks, and the containers that were made only to hold them. */
export function removeHooks(file: string, original: string, empty: EmptyContainers): string {
  let text = original;
  for (;;) {
    const [hook] = allOwnHooks(file, text);
    const command = member(hook, "command");
    if (!hook || !command) return text;
    // What the user has added to the command stays, around a shell's no-op.
    const rest = replaceLine(command.value, ":");
    const isShared = !/^[\s:;]*(#.*)?$/.test(rest) && !isHookLine(rest);
    text = isShared ? replaceNode(text, command, JSON.stringify(rest)) : removeEntry(text, hook, empty);
  }
}

function removeEntry(text: string, hook: Node, empty: EmptyContainers): string {
  let doomed = hook;
  const list = hook.parent as Node;
  const group = containerOf(list) as Node;
  if (pathOf(list).endsWith(".*.hooks")) {
    // An agent may reject a group with no list of hooks, so the list goes only with its group, matcher and all.
    const source = innerText(text, group);
    if (list.children?.length !== 1 || stripComments(source) !== source) return remove(text, hook);
    doomed = group;
  }
  let container = containerOf(doomed);
  while (container && holdsOnly(text, container) && !(pathOf(container) in empty) && container.parent) {
    doomed = container;
    container = containerOf(container);
  }
  return container && holdsOnly(text, container)
    ? replaceNode(text, container, emptied(container, empty))
    : remove(text, doomed);
}

function containerOf(node: Node): Node | undefined {
  return node.parent?.type === "property" ? node.parent.parent : node.parent;
}

/** Whether a container has one child, and not even a comment beside it. */
function holdsOnly(text: string, container: Node): boolean {
  return container.children?.length === 1 && innerText(text, container).trim().length === container.children[0]?.length;
}

function emptied(container: Node, empty: EmptyContainers): string {
  const inner = empty[pathOf(container)] ?? "";
  return container.type === "array" ? `[${inner}]` : `{${inner}}`;
}

function pathOf(node: Node): string {
  const container = containerOf(node);
  if (!container) return "";
  const key = node.parent?.type === "property" ? node.parent.children?.[0]?.value : "*";
  return container.parent ? `${pathOf(container)}.${key}` : key;
}
