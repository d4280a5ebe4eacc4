// The parts are those of OpenCode 1.19.5, without the fields that are not read.
import { Database } from "bun:sqlite";
import { afterAll, expect, test } from "bun:test";
import { join } from "node:path";
import {
  DOT,
  DOT_URL,
  entriesWithPictures,
  HUNK,
  PLACED_EDIT,
  UNPLACED_EDIT,
} from "../../../tests/harness/conversations";
import { scratchFolder } from "../../../tests/harness/sandbox";
import { opencode } from ".";

const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

function storeOf(role, parts) {
  const store = join(folder.path, `${crypto.randomUUID()}.db`);
  using database = new Database(store);
  database.run("CREATE TABLE message (id, data); CREATE TABLE part (id, message_id, session_id, time_created, data)");
  database.run("INSERT INTO message VALUES ('m', ?)", [JSON.stringify({ role })]);
  for (const [index, part] of parts.entries())
    database.run("INSERT INTO part VALUES (?, 'm', 's', 0, ?)", [`p${index}`, JSON.stringify(part)]);
  return { store };
}

const used = (tool, state) => entriesWithPictures(opencode, storeOf("assistant", [{ type: "tool", tool, state }]));
const FILE = { type: "file", mime: DOT.type, url: DOT_URL };

test("an edit has line numbers once its result gives them", () => {
  const input = { filePath: "/shop/list.txt", oldString: "row 20", newString: "twenty" };
  const entries = used("edit", { input, output: "Edit applied", metadata: { diff: `Index: x\n${HUNK}` } });
  expect(entries.map(({ subject }) => subject)).toEqual([UNPLACED_EDIT, PLACED_EDIT]);
});

test("a patch's result names each file", () => {
  const files = [{ filePath: "/shop/list.txt", type: "update", patch: `Index: x\n${HUNK}` }];
  const [, { subject }] = used("apply_patch", { output: "Success", metadata: { files } });
  expect(subject).toEqual({ ...PLACED_EDIT, diff: `@ update /shop/list.txt\n${PLACED_EDIT.diff}` });
});

test.each([
  ["The user rejected permission to use this specific tool call.", { reason: null }],
  ["The user rejected permission to use this specific tool call with the following feedback: No", { reason: "No" }],
  ["The user dismissed this question", { reason: null }],
  ["Tool execution aborted", undefined],
])("the error %j is a denial only if the user refused", (error, denied) => {
  expect(used("bash", { error })[1].denied).toEqual(denied);
});

test("questions have their answers", () => {
  const input = { questions: [{ question: "Colours?", options: [] }] };
  const [, { answers }] = used("question", { input, output: "Answered", metadata: { answers: [["Red", "Green"]] } });
  expect(answers).toEqual(["Red, Green"]);
});

test("a prompt and its pictures are one entry, which no other session can read", () => {
  const details = storeOf("user", [{ type: "text", text: "Look" }, FILE, { type: "file", url: "file:///a.png" }, FILE]);
  const entries = entriesWithPictures(opencode, details);
  expect(entries).toMatchObject([{ text: "Look", pictures: [DOT, DOT] }]);
  expect(opencode.image("other", details, entries[0].images[0])).toBeUndefined();
  expect(entriesWithPictures(opencode, storeOf("user", [FILE]))).toMatchObject([{ text: "", pictures: [DOT] }]);
  expect(used("read", { output: "Image read", attachments: [FILE] })[1].pictures).toEqual([DOT]);
});
