import { expect, test } from "bun:test";
import { call, Story } from "../../../tests/harness/signals";

const plan = (id) => ({ call: call(id, `# ${id}`, { tool: "Plan", shell: false, proposal: true }), turn: "t1" });
const done = { outcome: "done", turn: "t1" };
const working = () => new Story().hook("turn-started", { turn: "t1", prompt: "Plan" });
const proposed = () => working().transcript("asked", plan("p1")).hook("turn-ended", done);

test("a turn's last proposal is one wait from its end, whatever the agent's status", () => {
  const story = working().registry("busy").transcript("asked", plan("p1")).transcript("asked", plan("p2"));
  expect(story.state).toBe("working");
  story.hook("turn-ended", done).registry("idle").transcript("turn-ended", done).after(60_000);
  expect(story.session.request.summary).toBe("# p2");
  expect([story.states, story.waits.size]).toEqual([["working", "approval"], 1]);
});

test("it survives an idle status that comes before the end of the turn", () => {
  const story = working().transcript("asked", plan("p1")).registry("idle").after(1_000);
  expect(story.transcript("turn-ended", done).state).toBe("approval");
});

test("a turn that breaks off proposes nothing", () => {
  const story = working().transcript("asked", plan("p1")).hook("turn-ended", { outcome: "interrupted", turn: "t1" });
  expect(story.states).toEqual(["working", "idle"]);
});

test("once dismissed it leaves no `done` behind, and does not come back", () => {
  const story = proposed().hook("answered", { id: "p1" }).transcript("asked", plan("p1"));
  expect(story.states).toEqual(["working", "approval", "idle"]);
});

test("the next turn ends it, and is done in its own right", () => {
  const story = proposed().hook("turn-started", { turn: "t2", prompt: "Implement" });
  story.hook("turn-ended", { outcome: "done", turn: "t2" });
  expect(story.states).toEqual(["working", "approval", "working", "done"]);
});

test("if it was never asked, the turn is done", () => {
  expect(proposed().hook("call-finished", { id: "p1" }).state).toBe("done");
});
