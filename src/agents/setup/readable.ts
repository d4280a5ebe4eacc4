import { getNodeValue, type Node, stripComments } from "jsonc-parser";
import * as v from "valibot";
import { repeatedKey } from "../../system/jsonc";
import type { TextFile } from "../../system/text-file";

/** What makes an agent pass over a whole settings file that Beckon can still read. */
export interface Rejects {
  comments?: boolean;
  /** The agent rejects a byte-order mark, which UTF-16 has too. */
  byteOrderMark?: boolean;
  repeatedKeys?: boolean;
  /** The agent rejects settings that do not fit this schema. */
  outside?: v.GenericSchema;
}

/** An object with at least these members. Valibot's own would take a list for one. */
export function objectWith(entries: v.ObjectEntries): v.GenericSchema {
  return v.pipe(
    v.unknown(),
    v.check((value) => !Array.isArray(value)),
    v.looseObject(entries),
  );
}

/** Returns what the user has to change before the agent reads the file, or null if nothing is known to be wrong. */
export function whyUnreadable(rejects: Rejects, { text, encoding }: TextFile, root: Node): string | null {
  if (rejects.byteOrderMark && encoding !== "utf-8") return "with a byte-order mark. Save it as plain UTF-8.";
  if (rejects.comments && stripComments(text) !== text) return "with comments. Remove them.";
  const repeated = rejects.repeatedKeys && repeatedKey(root);
  if (repeated) return `that has ${JSON.stringify(repeated.value)} twice in one object. Merge the two.`;
  const [issue] = (rejects.outside && v.safeParse(rejects.outside, getNodeValue(root)).issues) || [];
  if (!issue) return null;
  return `in which ${v.getDotPath(issue)} ${faultOf(issue)}. Correct that.`;
}

function faultOf({ expected, input }: v.GenericIssue): string {
  if (expected === "never") return "is unknown";
  return input === undefined ? "is missing" : "is not valid";
}
