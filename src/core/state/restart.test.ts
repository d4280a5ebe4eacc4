import { expect, test } from "bun:test";
import { call, Story } from "../../../tests/harness/signals";

test("a request that is sent again after its responder was withdrawn can be answered, under a new id", () => {
  const story = new Story().hook("turn-started", { prompt: "Go" });
  const ask = (responderToken) => story.hook("asked", { call: call("c1"), responderToken }).session;
  const before = ask("first");
  story.registry("approval").hook("responder-changed", { token: "first", change: "withdrawn" });
  const after = ask("second");
  expect(after.can).toContain("answer");
  expect(after.request.id).not.toBe(before.request.id);
  expect(after.since).toBe(before.since);
  // Two at once stay void, however many follow.
  for (const responderToken of ["third", "fourth"]) expect(ask(responderToken).can).not.toContain("answer");
  expect(story.hook("call-started", { id: "c1" }).registry("busy").state).toBe("working");
});

test("a session that is only found loaded is listed, unless it has ended", () => {
  const found = { replaces: false, duringTurn: true, unlessEnded: true };
  const story = new Story().hook("opened", found);
  expect(story.tracked.openedAt).toBeGreaterThan(0);
  expect(story.hook("exited", { pid: null, reason: "its terminal is gone" }).hook("opened", found).state).toBe("ended");
  expect(story.hook("opened", { ...found, unlessEnded: false }).state).toBe("idle");
});
