import { existsSync } from "node:fs";
import * as v from "valibot";
import type { Entry, Task } from "../../core/model/conversation";
import { jsonOrNull } from "../../system/json";
import { readOnly } from "../../system/read-only";
import { callEntry } from "../shared/conversation";
import { parseRecord } from "../shared/facts";
import { Flag, Label, maybe, Text } from "../shared/schemas";

/** OpenCode has this database open, so Beckon never writes to it and holds it only for one query. */
export function rowsOf<Row>(path: string | undefined, sql: string, ...values: (string | number)[]): Row[] {
  if (!path || !existsSync(path)) return [];
  return readOnly(path, (database) => database.query<Row, (string | number)[]>(sql).all(...values));
}

const Part = v.object({
  type: v.string(),
  text: Text,
  synthetic: Flag,
  tool: Label,
  state: maybe(v.object({ input: v.optional(v.unknown()), output: Text, error: Text })),
});

export interface PartRow {
  id: string;
  role: string;
  time: number;
  data: string;
}

/** A message or a part, from any of OpenCode's three ways of storing them. `data` is its JSON. */
export interface Stored extends PartRow {
  title?: string;
  /** This is 1 for a whole message of OpenCode 2, which has its parts inside. */
  whole?: number;
  /** The session's model, for a compaction that names none. */
  model?: string | null;
}

export function entriesOf({ id, role, time: at, data }: PartRow): Entry[] {
  const { type, text, synthetic, tool, state } = parseRecord(Part, jsonOrNull(data)) ?? {};
  const time = new Date(at).toJSON();
  if (type === "text" && text && !synthetic) return [{ id, time, role: role === "user" ? "user" : "assistant", text }];
  if (type !== "tool") return [];
  const call: Entry = { id, time, ...callEntry(tool, state?.input) };
  const output = state?.output ?? state?.error;
  return output
    ? [call, { id: `${id}.result`, time, role: "result", call: id, text: output, failed: Boolean(state?.error) }]
    : [call];
}

export function tasksOf(path: string | undefined, session: string): Task[] {
  const statuses = "('pending', 'in_progress', 'completed')";
  return rowsOf(
    path,
    `SELECT content AS text, status FROM todo WHERE session_id = ? AND status IN ${statuses} ORDER BY position`,
    session,
  );
}
