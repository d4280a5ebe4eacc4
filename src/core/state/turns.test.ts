import { expect, test } from "bun:test";
import { call, Story } from "../../../tests/harness/signals";

const start = { prompt: "Go", endIsReported: true };
const done = { outcome: "done" };
const working = () =>
  new Story().transcript("turn-started", { ...start, turn: "t1" }).hook("turn-started", { ...start, turn: "t1" });

test("a prompt without an id belongs to the turn that it falls in", () => {
  const story = working()
    .hook("asked", { call: call("c1"), turn: "t1" })
    .transcript("turn-started", start);
  expect(story.state).toBe("approval");
  expect(story.hook("turn-ended", { ...done, turn: "t1" }).state).toBe("done");
});

test("it does so too when it is read after that turn's end", () => {
  const story = working();
  const at = story.now + 1;
  story.hook("turn-ended", { ...done, turn: "t1" }).transcript("turn-started", { ...start, at });
  expect(story.states).toEqual(["working", "done"]);
});

test.each([
  ["a reply", [["replied", { text: "Aside", turn: "x" }]]],
  ["a call", [["call-announced", { call: call("c9"), turn: "x" }]]],
  ["two", ["x", "y"].map((turn) => ["replied", { text: "Aside", turn }])],
])("a turn goes on after %s under an unknown id", (_what, strays) => {
  const story = working();
  for (const [kind, fields] of strays) story.transcript(kind, fields);
  expect(story.hook("asked", { call: call("c1", "ls"), turn: "t1" }).state).toBe("approval");
  expect(story.hook("turn-ended", { ...done, turn: "t1" }).state).toBe("done");
  expect(story.transcript("replied", { text: "Late", turn: "x" }).state).toBe("done");
});

test("a turn that a real prompt replaced stays over", () => {
  const story = working()
    .transcript("replied", { text: "", turn: "t2" })
    .hook("turn-started", { ...start, turn: "t2" });
  expect(story.hook("turn-ended", { outcome: "interrupted", turn: "t1" }).state).toBe("working");
});
