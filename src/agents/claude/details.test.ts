// The rows are those of Claude Code 2.1.358, without the fields that are not read.
import { expect, test } from "bun:test";
import { DOT, entriesIn, PLACED_EDIT, UNPLACED_EDIT } from "../../../tests/harness/conversations";
import { claude } from ".";

const call = (name, input) => ({
  type: "assistant",
  message: { content: [{ type: "tool_use", id: "c", name, input }] },
});
const user = (content, more) => ({ type: "user", message: { content }, ...more });
const result = (content, more, is_error) => user([{ type: "tool_result", tool_use_id: "c", content, is_error }], more);
const picture = (media_type) => ({ type: "image", source: { type: "base64", media_type, data: DOT.data } });

test("an edit has line numbers once its result gives them", () => {
  const structuredPatch = [{ oldStart: 19, newStart: 19, lines: [" row 19", "-row 20", "+twenty", " row 21"] }];
  const entries = entriesIn(claude, [
    call("Edit", { file_path: "/shop/list.txt", old_string: "row 20", new_string: "twenty" }),
    result("Updated", { toolUseResult: { filePath: "/shop/list.txt", structuredPatch } }),
  ]);
  expect(entries.map(({ subject }) => subject)).toEqual([UNPLACED_EDIT, PLACED_EDIT]);
});

test("a new file of 300 long lines and a long plan arrive whole", () => {
  const content = `${"x".repeat(200)}\n`.repeat(300);
  const [write, created] = entriesIn(claude, [
    call("Write", { file_path: "/a", content }),
    result("Created", { toolUseResult: { type: "create", filePath: "/a", structuredPatch: [] } }),
  ]);
  expect([write.subject.diff.length, write.subject.starts]).toEqual([300 * 202 - 1, [{ old: 1, new: 1 }]]);
  expect(created.subject).toBeUndefined();
  const [, accepted] = entriesIn(claude, [
    call("ExitPlanMode", {}),
    result("Yes", { toolUseResult: { plan: content } }),
  ]);
  expect(accepted.subject).toEqual({ kind: "plan", markdown: content });
});

test("answers follow the order of their questions", () => {
  const questions = ["Colour?", "Size?", "Shape?"].map((question) => ({ question, options: [] }));
  const toolUseResult = { questions, answers: { "Shape?": "Round", "Colour?": "Red, Green" } };
  const [asked, answered] = entriesIn(claude, [call("AskUserQuestion", { questions }), result("", { toolUseResult })]);
  expect([asked.subject.questions.length, answered.answers]).toEqual([3, ["Red, Green", "", "Round"]]);
});

const REJECTED = "The user doesn't want to proceed with this tool use. The tool use was rejected.";
const byHook = (reasonCode) => ({ permissionDecision: { decision: "reject", source: "hook", reasonCode } });

test.each([
  ["Esc at the dialog", `${REJECTED} STOP.`, { toolDenialByPerson: true }, { reason: null }],
  ["feedback", `${REJECTED} To tell you how to proceed, the user said:\nNot\nthat`, {}, { reason: "Not\nthat" }],
  ["Beckon's denial", "The user declined this.", byHook("hook:PermissionRequest"), { reason: null }],
  ["Beckon's denial with a reason", "Shorter", byHook("hook:PermissionRequest"), { reason: "Shorter" }],
  ["Esc while the call runs", `${REJECTED} STOP.`, { toolCallEnded: "stopped_during_run" }, undefined],
  ["another hook's block", "Not on main", byHook("hook:PreToolUse"), undefined],
  ["a failed command", "Exit code 1", {}, undefined],
])("the result of %s is denied only if the user refused", (_name, text, more, denied) => {
  expect(entriesIn(claude, [result(text, more, true)])[0].denied).toEqual(denied);
});

test("prompts and results have their pictures, but no SVG", () => {
  const entries = entriesIn(claude, [
    user([picture("image/png")]),
    user([{ type: "text", text: "Look" }, picture("image/svg+xml"), picture("image/png")]),
    result([picture("image/png")]),
    user([picture("image/png")], { isSidechain: true }),
  ]);
  expect(entries.map(({ role, text, pictures }) => [role, text, pictures])).toEqual([
    ["user", "", [DOT]],
    ["user", "Look", [DOT]],
    ["result", "", [DOT]],
  ]);
});

test("a command's markup is no prompt", () => {
  const markup = "<command-message>review</command-message>\n<command-name>/review</command-name>";
  expect(entriesIn(claude, [user(markup)])).toMatchObject([{ role: "user", text: "/review" }]);
});
