import { describe, expect, test } from "bun:test";
import { call, Story } from "../../../tests/harness/signals";
import { decide } from "./alerts";
import { standingWait } from "./waits";

const stop = { outcome: "done", text: "Finished." };
const working = () => new Story().hook("turn-started", { turn: "t1", prompt: "Fix it" });

/** A finished turn whose alert has been raised. */
function announced(story = working()) {
  story.hook("turn-ended", stop);
  return story.signal({ source: "daemon", kind: "announced", wait: story.tracked.wait, verdict: "alerted" });
}

const wake = (story, turn, fields = { prompt: null, wakeUp: true }) => story.hook("turn-started", { turn, ...fields });

describe("wake-ups", () => {
  test("they carry on the unseen wait, whose alert is neither withdrawn nor raised again", () => {
    const story = announced();
    const { wait } = story.tracked;
    for (const turn of ["t2", "t3"]) {
      const resting = story.tracked;
      const atWork = wake(story, turn).tracked;
      expect(atWork.state).toBe("working");
      const again = story.hook("turn-ended", { ...stop, turn }).tracked;
      expect(again).toMatchObject({ state: "done", wait });
      expect([...decide(resting, atWork, { startedAt: 0 }), ...decide(atWork, again, { startedAt: 0 })]).toEqual([]);
    }
  });

  test("a scheduled prompt is known by its words, and gives no title", () => {
    const story = announced(working().hook("scheduled", { prompts: ["Check the build"] }));
    wake(story, "t2", { prompt: "Check the build" }).hook("turn-ended", stop);
    expect([story.waits.size, story.session.title]).toEqual([1, "Fix it"]);
  });

  test.each([
    ["the user has seen the last reply", (story) => wake(story.signal({ source: "daemon", kind: "seen" }), "t2")],
    ["the user looks while it works", (story) => wake(story, "t2").signal({ source: "daemon", kind: "seen" })],
    ["the user typed the prompt", (story) => wake(story, "t2", { prompt: "And now?" })],
    [
      "it had to ask",
      (story) =>
        wake(story, "t2")
          .hook("asked", { call: call("c1") })
          .hook("call-finished", { id: "c1" }),
    ],
  ])("its end is news when %s", (_when, act) => {
    const story = announced();
    const { wait } = story.tracked;
    expect(act(story).hook("turn-ended", stop).state).toBe("done");
    expect(story.tracked.wait).not.toBe(wait);
  });

  test("another host's wake-up keeps its wait here too", () => {
    const story = new Story();
    const mirror = (state, since, wait) =>
      story.signal({
        source: "server",
        kind: "mirrored",
        mirror: { host: "box", reachable: true, detail: null, wait, session: { state, since, request: null } },
      }).tracked;
    mirror("done", "10:00", "done:1");
    expect(standingWait(mirror("working", "10:01", "done:1"))).toBe("done:1");
    expect(story.tracked.wait).toBeNull();
    mirror("done", "10:02", "done:1");
    expect([...story.waits]).toEqual(["done:1"]);
    expect(standingWait(mirror("ended", "10:03", "done:1"))).toBeNull();
  });
});

describe("whoever asks", () => {
  const teammateAsks = () =>
    working()
      .registry("busy")
      .hook("subagent-started", { id: "a1", background: true })
      .hook("asked", { subagent: "a1", call: call("c1", "touch made") })
      .registry("approval");

  test.each([true, false])("a dialog outlasts the main turn, with tasks of other types listed: %p", (unnamed) => {
    const story = teammateAsks().hook("subagents-listed", { running: [], unnamed }).hook("turn-ended", stop);
    expect(story.after(10_000).state).toBe("approval");
    expect(story.waits.size).toBe(1);
    expect(story.registry("busy").state).not.toBe("approval");
  });

  test("a dialog that the agent goes on reporting outlasts a subagent's end and a wake-up", () => {
    const story = teammateAsks().hook("subagent-stopped", { id: "a1" }).hook("turn-ended", stop);
    expect([wake(story, "t2").state, story.waits.size]).toEqual(["approval", 1]);
    expect(story.registry("busy").state).toBe("working");
  });

  test("an overlay is the user's own until the agent says that it needs input", () => {
    const story = working().registry("busy").hook("overlay-asks", { text: "About another session" });
    expect(story.registry(null, { overlay: true }).state).toBe("working");
    story.hook("overlay-asks", { text: "Cannot check this" });
    expect(story.session).toMatchObject({ state: "question", request: { summary: "Cannot check this" } });
    expect(story.registry("busy").state).toBe("working");
  });

  test("a form shows its words, whichever source is first, and lends them to no later dialog", () => {
    const [form, dialog] = [
      (story) => story.hook("form-asks", { text: "Which account?" }),
      (story) => story.registry("question", { text: "Input needed" }),
    ];
    for (const story of [dialog(form(working())), form(dialog(working()))]) {
      expect(story.session.request.summary).toBe("Which account?");
      expect(dialog(story.registry("busy")).session.request.summary).toBe("Input needed");
    }
  });
});

test("a lead is done once its teammates rest, though its agent still says busy", () => {
  const story = working()
    .registry("busy")
    .hook("subagent-started", { id: "one", background: true })
    .hook("subagents-listed", { running: [], unnamed: true, team: true })
    .hook("turn-ended", stop);
  expect(story.after(10_000).state).toBe("working");
  expect(story.hook("subagent-stopped", { id: "one" }).after(2_000).state).toBe("done");
});

test("an SDK session is a script's until it stays open after its reply", () => {
  const story = working()
    .hook("described", { details: { headless: true, embedded: true } })
    .hook("turn-ended", stop);
  expect([story.after(4_000).session.headless, story.waits.size]).toEqual([true, 0]);
  expect([story.after(1_000).session.headless, story.waits.size]).toEqual([false, 1]);
});

test("a suspended agent is not working, and its turn goes on afterwards", () => {
  const story = working().signal({ source: "process", kind: "suspension", suspended: true });
  expect(story.after(9e6).state).toBe("idle");
  expect(story.signal({ source: "process", kind: "suspension", suspended: false }).after(1_000).state).toBe("working");
});
