import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { Failure } from "./errors";
import { tilde } from "./paths";

/** Parses JSON with comments into a tree with positions. It returns null for a file with no value in it. */
export function parseJsonc(path: string, text: string, options: { allowTrailingComma: boolean }): Node | null {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { ...options, allowEmptyContent: true });
  } catch {
    throw faultAt(path, text, 0, "the values are nested too deeply");
  }
  const [first] = errors;
  if (!first) return root ?? null;
  const problem = printParseErrorCode(first.error).replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  throw faultAt(path, text, first.offset, `not valid JSON (${problem.toLowerCase()})`);
}

export function faultAt(path: string, text: string, offset: number, problem: string): Failure {
  const line = text.slice(0, offset).split(/\r\n?|\n/).length;
  return new Failure("bad_file", `${tilde(path)}, line ${line}: ${problem}.`);
}

/** Returns an object's value for `key`. Of a repeated key the last counts, as in `JSON.parse`. */
export function member(object: Node | null | undefined, key: string): Node | undefined {
  if (object?.type !== "object") return undefined;
  return object.children?.findLast((property) => property.children?.[0]?.value === key)?.children?.[1];
}

/** Returns the first key that an object has for the second time. */
export function repeatedKey({ type, children = [] }: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of children) {
    const key = type === "object" ? child.children?.[0] : undefined;
    const repeated = key && seen.has(key.value) ? key : repeatedKey(child);
    if (repeated) return repeated;
    seen.add(key?.value);
  }
  return undefined;
}
