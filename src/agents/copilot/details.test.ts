// The events are those of Copilot CLI 1.0.102, without the fields that are not read.
import { expect, test } from "bun:test";
import { DOT, entriesIn, HUNK, PLACED_EDIT, UNPLACED_EDIT } from "../../../tests/harness/conversations";
import { copilot } from ".";

const event = (type, data) => ({ type, data: { toolCallId: "c", ...data } });
const start = (toolName, input) => event("tool.execution_start", { toolName, arguments: input });
const done = (result, more) => event("tool.execution_complete", { success: true, result, ...more });
const failed = (message) => event("tool.execution_complete", { success: false, error: { message } });
const planRejected = (words) =>
  failed(`Plan not approved. User feedback:\n\n${words}\n\nPlease update the plan based on this.`);

test("an edit has line numbers once its result gives them", () => {
  const entries = entriesIn(copilot, [
    start("edit", { path: "/shop/list.txt", old_str: "row 20", new_str: "twenty" }),
    done({ detailedContent: `\ndiff --git a b\n${HUNK}` }, { fileEdits: [{ path: "/shop/list.txt", kind: "edit" }] }),
  ]);
  expect(entries.map(({ subject }) => subject)).toEqual([UNPLACED_EDIT, PLACED_EDIT]);
});

test.each([
  ["Esc", event("permission.completed", { result: { kind: "cancelled" } }), { reason: null }],
  ["feedback", failed("The user rejected this tool call. User feedback: Not that"), { reason: "Not that" }],
  [
    "a plan's rejection",
    planRejected("User requested changes but did not provide specific feedback."),
    { reason: null },
  ],
  ["a plan's feedback", planRejected("Shorter"), { reason: "Shorter" }],
  ["a cancelled question", done({ content: "User cancelled the request." }), { reason: null }],
  ["a failure", failed("No match found"), undefined],
])("the result of %s is denied only if the user refused", (_name, end, denied) => {
  expect(entriesIn(copilot, [start("ask_user", {}), end])[1].denied).toEqual(denied);
});

test("an answer is the title that the user chose", () => {
  const properties = { colour: { type: "string", oneOf: [{ const: "g", title: "Green" }] } };
  const asking = start("ask_user", { message: "Colour?", requestedSchema: { properties } });
  expect(entriesIn(copilot, [asking, done({ content: "User responded: g" })])[1].answers).toEqual(["Green"]);
});

test("a picture that is stored once serves each entry that uses it", () => {
  const asset = { assetId: "sha256:bc09", mimeType: DOT.type };
  const entries = entriesIn(copilot, [
    event("session.binary_asset", { ...asset, data: DOT.data }),
    done({ content: "Viewed", binaryResultsForLlm: [asset] }),
    event("user.message", { content: "[image: dot.png]", attachments: [asset] }),
  ]);
  expect(entries.map(({ pictures }) => pictures)).toEqual([[DOT], [DOT]]);
});
