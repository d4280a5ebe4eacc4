// The rows are those of Codex 0.177.3, without the fields that are not read.
import { expect, test } from "bun:test";
import { DOT, DOT_URL, entriesIn, HUNK } from "../../../tests/harness/conversations";
import { codex } from ".";

const row = (payload) => ({ type: "response_item", payload });
const call = (name, input) => row({ type: "function_call", call_id: "c", name, arguments: JSON.stringify(input) });
const item = (fields) => row({ type: "item_completed", item: { id: "c", ...fields } });
const output = (content) => row({ type: "function_call_output", call_id: "c", output: content });
const PATCH =
  "*** Begin Patch\n*** Update File: list.txt\n@@\n-row 20\n+twenty\n*** Add File: new.txt\n+hi\n*** End Patch";

test.each([
  ["its tool", row({ type: "custom_tool_call", call_id: "c", name: "apply_patch", input: PATCH })],
  ["a command", call("exec_command", { cmd: `apply_patch <<'END'\n${PATCH}\nEND` })],
])("a patch of two files through %s is an edit, and its result has line numbers", (_name, patching) => {
  const changes = {
    "/shop/new.txt": { type: "add", content: "hi\n" },
    "/shop/list.txt": { type: "update", unified_diff: HUNK, move_path: null },
  };
  const [asked, done] = entriesIn(codex, [patching, item({ type: "FileChange", changes }), output("Success.")]);
  expect(asked.subject).toEqual({
    kind: "edit",
    path: "list.txt, new.txt",
    diff: "@ update list.txt\n-row 20\n+twenty\n@ add new.txt\n+hi",
    starts: [null, { old: 1, new: 1 }],
  });
  expect(done.subject.diff).toBe(
    "@ update /shop/list.txt\n row 19\n-row 20\n+twenty\n row 21\n@ add /shop/new.txt\n+hi",
  );
  expect(done.subject.starts.map((start) => start.new)).toEqual([19, 1]);
});

test("a command that does more than patch stays a command", () => {
  const command = `apply_patch <<'END'\n${PATCH}\nEND\nrm -r build`;
  expect(entriesIn(codex, [call("exec_command", { cmd: command })])[0].subject).toEqual({ kind: "command", command });
});

test.each([
  ["declined", { reason: null }],
  ["failed", undefined],
])("a command that is %s keeps its outcome where a page would end", (status, denied) => {
  const later = Array.from({ length: 59 }, () => row({ type: "agent_message", message: "Then" }));
  const rows = [
    call("exec_command", { cmd: "ls" }),
    item({ type: "CommandExecution", status }),
    output("aborted by user"),
  ];
  expect(entriesIn(codex, [...rows, ...later])[1].denied).toEqual(denied);
});

test("answers follow the order of their questions, and none at all is a refusal", () => {
  const asking = call("request_user_input", { questions: ["a", "b"].map((id) => ({ id, question: `${id}?` })) });
  const resultOf = (answers) => entriesIn(codex, [asking, output(JSON.stringify({ answers }))])[1];
  expect(resultOf({ b: { answers: ["Big"] }, a: { answers: ["Red"] } }).answers).toEqual(["Red", "Big"]);
  expect(resultOf({}).denied).toEqual({ reason: null });
});

test("a prompt's picture comes from the message before it, and never from its path", () => {
  const picture = { type: "input_image", image_url: DOT_URL };
  const sent = (content) => row({ type: "message", role: "user", content });
  const prompt = item({ type: "UserMessage", content: [{ type: "local_image", path: import.meta.path }] });
  const entries = entriesIn(codex, [sent([picture]), prompt, output([picture]), sent([]), prompt]);
  expect(entries.map(({ pictures }) => pictures)).toEqual([[DOT], [DOT], [undefined]]);
});
