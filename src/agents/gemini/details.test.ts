// The messages are those of Gemini CLI 0.72.0, without the fields that are not read.
import { expect, test } from "bun:test";
import { DOT, entriesIn, HUNK, PLACED_EDIT, UNPLACED_EDIT } from "../../../tests/harness/conversations";
import { gemini } from ".";

const responded = (response) => ({ functionResponse: { response } });
const calling = (name, args, more) => ({ id: "m", type: "gemini", toolCalls: [{ id: "c", name, args, ...more }] });

test("a refused edit has its diff, with line numbers", () => {
  const args = { file_path: "/shop/list.txt", old_string: "row 20", new_string: "twenty" };
  const result = [responded({ error: "[Operation Cancelled] Reason: User denied execution." })];
  const resultDisplay = { filePath: "/shop/list.txt", fileDiff: `Index: list.txt\n--- a\n+++ b\n${HUNK}` };
  const rows = [calling("replace", args), calling("replace", args, { status: "cancelled", result, resultDisplay })];
  expect(entriesIn(gemini, rows)).toMatchObject([
    { subject: UNPLACED_EDIT },
    { subject: PLACED_EDIT, denied: { reason: null } },
  ]);
});

test.each([
  ["exit_plan_mode", "Plan rejected. User feedback: Shorter\n\nThe plan is stored at: /p.md", { reason: "Shorter" }],
  ["exit_plan_mode", "Plan rejected. No feedback provided.", { reason: null }],
  ["read_file", "Plan rejected. No feedback provided.", undefined],
  ["run_shell_command", "[Operation Cancelled] Reason: Operation cancelled by user", undefined],
])("%s with the result %j is denied only if the user refused", (name, output, denied) => {
  const [, result] = entriesIn(gemini, [calling(name, {}, { status: "cancelled", result: [responded({ output })] })]);
  expect(result.denied).toEqual(denied);
});

test("questions have their answers", () => {
  const questions = [{ question: "Colour?" }, { question: "Size?" }];
  const result = [responded({ output: '{"answers":{"1":"Big"}}' })];
  expect(entriesIn(gemini, [calling("ask_user", { questions }, { result })])[1].answers).toEqual(["", "Big"]);
});

test("a tool's picture is not also a prompt", () => {
  const picture = { inlineData: { mimeType: DOT.type, data: DOT.data } };
  const result = [responded({ output: "Binary content provided (1 item(s))." }), picture];
  const entries = entriesIn(gemini, [
    { id: "p", type: "user", content: [{ text: "@dot.png" }, picture] },
    calling("read_file", {}, { result }),
    { id: "r", type: "user", content: result },
  ]);
  expect(entries.map(({ pictures }) => pictures)).toEqual([[DOT], undefined, [DOT]]);
});
