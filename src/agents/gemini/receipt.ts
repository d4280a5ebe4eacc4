import * as v from "valibot";
import type { ReceiptReader } from "../agent";
import { parseRecord } from "../shared/facts";
import { Text } from "../shared/schemas";

const Row = v.object({ type: v.string(), content: v.union([v.string(), v.array(v.object({ text: Text }))]) });

/** A prompt is recorded as it goes to the model, after every hook. */
export const receiptIn: ReceiptReader = (records, isReply) => {
  for (const record of records) {
    const { type, content = "" } = parseRecord(Row, record) ?? {};
    const text = typeof content === "string" ? content : content.map((part) => part.text).join("\n");
    if (type === "user" && !text.startsWith("<session_context>") && isReply(text)) return "taken";
    const blocked = (type === "warning" || type === "info") && /^Agent execution (?:blocked|stopped): (.*)/s.exec(text);
    if (blocked) return { refused: blocked[1] ?? "" };
  }
  return null;
};
