import * as v from "valibot";
import type { ReceiptReader } from "../agent";
import { parseRecord } from "../shared/facts";
import { Label, maybe, Text } from "../shared/schemas";

const Row = v.object({
  payload: v.object({
    type: Label,
    role: Label,
    content: maybe(v.array(v.object({ text: Text }))),
    error: v.optional(v.unknown()),
  }),
});

/** A turn that a hook blocks begins and ends with no message in it. Only the screen gives the reason. */
export const receiptIn: ReceiptReader = (records, isReply) => {
  let begun = false;
  for (const record of records) {
    const { type, role, content = [], error } = parseRecord(Row, record)?.payload ?? {};
    // The first turn's context is a user's message too, which starts with a tag or a heading.
    const texts = content.map(({ text = "" }) => text).filter((text) => !/^(<environment_|# AGENTS\.md)/.test(text));
    if (role === "user" && texts.some(isReply)) return "taken";
    if (type === "task_complete" && begun && !error) return { refused: "" };
    begun ||= type === "task_started";
  }
  return null;
};
