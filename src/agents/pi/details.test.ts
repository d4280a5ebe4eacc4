// The rows are those of pi 1.10.0, without the fields that are not read.
import { expect, test } from "bun:test";
import { DOT, entriesIn, HUNK, PLACED_EDIT, UNPLACED_EDIT } from "../../../tests/harness/conversations";
import { pi } from ".";

test("an edit has line numbers once its result gives them", () => {
  const input = { path: "/shop/list.txt", edits: [{ oldText: "row 20", newText: "twenty" }] };
  const patch = `--- /shop/list.txt\n+++ /shop/list.txt\n${HUNK}`;
  const entries = entriesIn(pi, [
    { message: { role: "assistant", content: [{ type: "toolCall", id: "c", name: "edit", arguments: input }] } },
    { message: { role: "toolResult", toolCallId: "c", details: { patch } } },
  ]);
  expect(entries.map(({ subject }) => subject)).toEqual([UNPLACED_EDIT, PLACED_EDIT]);
});

test.each(["user", "toolResult"])("a %s row has its picture", (role) => {
  const content = [{ type: "image", mimeType: DOT.type, data: DOT.data }];
  expect(entriesIn(pi, [{ message: { role, content } }])).toMatchObject([{ pictures: [DOT] }]);
});
