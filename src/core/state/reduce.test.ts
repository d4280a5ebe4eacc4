import { describe, expect, test } from "bun:test";
import { call, Story } from "../../../tests/harness/signals";
import { reduce } from "./reduce";
import { EMPTY_TURN_MS } from "./turns";

const working = (turn = "t1") => new Story().hook("turn-started", { turn, prompt: "Fix it" });
const asking = () =>
  working()
    .hook("call-announced", { call: call("c1") })
    .hook("asked", { call: call(null) });
const stop = { outcome: "done", text: "Finished." };
const question = (id) => call(id, "Which?", { tool: "Ask", kind: "question", alwaysAsks: true, shell: false });

test("the reducer leaves its input alone", () => {
  const { tracked } = asking();
  const copy = structuredClone(tracked);
  expect(reduce(tracked, { kind: "call-finished", id: "c1", source: "hook", at: 2e6 }).state).toBe("working");
  expect(tracked).toEqual(copy);
});

describe("stuck status", () => {
  test("Esc fires no hook, so the transcript's row ends the turn", () => {
    expect(working().transcript("turn-ended", { outcome: "interrupted", turn: "t1" }).state).toBe("idle");
  });

  test("a turn that stays wholly empty times out, and comes back if output follows", () => {
    const story = working().after(EMPTY_TURN_MS - 1);
    expect(story.state).toBe("working");
    expect(story.after(1).state).toBe("idle");
    expect(story.transcript("replied", { text: "" }).state).toBe("working");
    expect(story.hook("turn-ended", stop).state).toBe("done");
  });

  test("a long tool call, a run of retries and a busy agent do not time out", () => {
    expect(
      working()
        .hook("call-announced", { call: call("c1") })
        .after(9e6).state,
    ).toBe("working");
    expect(working().registry("busy").after(9e6).state).toBe("working");
    const retrying = working();
    for (let attempt = 0; attempt < 6; attempt += 1) retrying.after(40_000).transcript("model-called");
    expect(retrying.states).toEqual(["working"]);
  });

  test("time asleep does not count towards the timeout", () => {
    const story = working()
      .after(EMPTY_TURN_MS - 1_000)
      .signal({ source: "process", kind: "woke" });
    expect(story.after(EMPTY_TURN_MS - 1_000).state).toBe("working");
  });

  test.each([
    ["with", { turn: "t1" }],
    ["without", {}],
  ])("a transcript whose clock is an hour behind is read by its order, %s turn ids", (_how, id) => {
    const story = new Story().hook("turn-started", { ...id, prompt: "Fix it", at: 4e6 });
    story.transcript("turn-started", { ...id, prompt: "Fix it", at: 4e5 });
    expect(story.transcript("turn-ended", { outcome: "interrupted", at: 4e5 + 1 }).state).toBe("idle");
  });

  test("the last turn's rows do not end the next one", () => {
    const story = working().transcript("turn-started", { turn: "t1", prompt: "Fix it" }).hook("turn-ended", stop);
    const endedAt = story.now;
    story.hook("turn-started", { turn: "t2", prompt: "Again" }).transcript("turn-ended", { ...stop, at: endedAt });
    expect(story.state).toBe("working");
  });

  test("a denial with no hook ends the wait on the call's result", () => {
    expect(asking().transcript("call-finished", { id: "c1" }).session).toMatchObject({
      state: "working",
      request: null,
    });
  });

  test("a yes in the terminal shows as working while the command runs", () => {
    expect(asking().transcript("call-started", { id: "c1" }).session.activity).toBe("Bash: npm test");
    expect(asking().registry("approval").registry("busy").state).toBe("working");
  });

  test("the late reminder and a repeated request reopen nothing", () => {
    const story = asking().transcript("call-started", { id: "c1" }).after(6_000).hook("reminded", { of: "approval" });
    expect(story.hook("asked", { call: call(null) }).states).toEqual(["working", "approval", "working"]);
  });

  test("a reminder is better than nothing when no request was reported", () => {
    const story = working()
      .hook("call-announced", { call: call("c1") })
      .hook("reminded", { of: "approval" });
    expect(story.session.request).toMatchObject({ kind: "approval", summary: "npm test" });
    expect(story.hook("call-finished", { id: "c1" }).state).toBe("working");
  });

  test("bookkeeping after a finished turn changes nothing", () => {
    const story = working().hook("turn-ended", stop);
    const { since } = story.session;
    story
      .transcript("described", { details: { title: "Recap" } })
      .transcript("model-called")
      .after(9e6);
    expect(story.session).toMatchObject({ state: "done", since, title: "Recap" });
  });

  test("an error stays through a reminder and a look, until a new turn", () => {
    const story = working().hook("turn-ended", { outcome: "error", text: "Rate limit" }).after(60_000);
    story.hook("reminded", { of: "idle" }).signal({ source: "user", kind: "seen" });
    expect(story.session).toMatchObject({ state: "error", error: "Rate limit" });
    expect(story.hook("turn-started", { turn: "t2", prompt: "Again" }).session.error).toBeNull();
  });

  test("an error that is reported after the agent went idle is still an error", () => {
    const story = working().registry("busy").registry("idle").after(1_000);
    expect(story.hook("turn-ended", { outcome: "error" }).state).toBe("error");
  });

  test("hooks decide again once the agent stops reporting its status", () => {
    expect(working().registry("busy").hook("turn-ended", stop).registry(null).state).toBe("done");
  });
});

describe("false done", () => {
  const delegating = () => working().hook("subagent-started", { id: "a" }).hook("subagent-started", { id: "b" });

  test("a stop that lists running subagents stays working, with their count", () => {
    const story = working()
      .hook("subagents-listed", { running: ["a", "b"] })
      .hook("turn-ended", stop);
    expect(story.session).toMatchObject({ state: "working", subagents: 2, activity: "2 subagents running" });
  });

  test("an older agent's starts and stops do the same, and a reminder changes nothing", () => {
    const story = delegating().hook("turn-ended", stop).after(60_000).hook("reminded", { of: "idle" });
    expect(story.states).toEqual(["working"]);
  });

  test("each finishing subagent wakes the parent, and only the last stop is done", () => {
    const story = delegating().hook("turn-ended", stop);
    for (const id of ["a", "b"]) {
      story.after(5_000).hook("subagent-stopped", { id }).hook("turn-started", { turn: id, prompt: null });
      story.hook("turn-ended", { ...stop, turn: id });
    }
    expect(story.states).toEqual(["working", "done"]);
  });

  test("a last subagent that wakes nobody still ends in done", () => {
    const story = working().hook("subagent-started", { id: "a" }).hook("turn-ended", stop);
    expect(story.hook("subagent-stopped", { id: "a" }).after(2_000).state).toBe("done");
  });

  test("a stop's list drops a subagent whose own stop was lost", () => {
    expect(delegating().hook("subagents-listed", { running: [] }).hook("turn-ended", stop).state).toBe("done");
  });

  test("Esc ends foreground subagents, and not background ones", () => {
    const story = delegating().hook("subagent-started", { id: "b", background: true });
    expect(story.transcript("turn-ended", { outcome: "interrupted", turn: "t1" }).session.subagents).toBe(1);
  });

  test("a stop that another tool's hook blocks is not done while the agent says busy", () => {
    const story = working().registry("busy").hook("turn-ended", stop).after(30_000).hook("turn-ended", stop);
    expect(story.registry("idle").after(500).states).toEqual(["working", "done"]);
  });

  test("the idle flicker before a queued prompt never shows", () => {
    const story = working().registry("busy").hook("turn-ended", stop).registry("idle").registry("busy");
    expect(story.after(5_000).states).toEqual(["working"]);
  });
});

describe("one wait", () => {
  test("three sources that report one dialog make one request", () => {
    const story = working().registry("busy").registry("approval");
    const { id } = story.session.request;
    story.transcript("call-announced", { call: call("c1") }).hook("call-announced", { call: call("c1") });
    expect(story.hook("asked", { call: call(null) }).session.request).toEqual({
      id,
      kind: "approval",
      tool: "Bash",
      summary: "npm test",
    });
    expect(story.waits.size).toBe(1);
  });

  test("the same command asked twice is two requests", () => {
    const story = asking()
      .hook("call-finished", { id: "c1" })
      .hook("call-announced", { call: call("c2") });
    expect(story.hook("asked", { call: call(null) }).waits.size).toBe(2);
  });

  test("a request shows the input as another hook rewrote it", () => {
    const story = working()
      .hook("call-announced", { call: call("c1") })
      .hook("asked", { call: call(null, "npm ci") });
    expect(story.session.request.summary).toBe("npm ci");
    expect(story.hook("call-finished", { id: "c1" }).state).toBe("working");
  });

  test("another call that finishes meanwhile leaves the request open", () => {
    const story = asking()
      .hook("call-announced", { call: call("c2", "ls") })
      .hook("call-finished", { id: "c2" });
    expect(story.session.request.summary).toBe("npm test");
  });

  test("a subagent's request outlasts its parent's stop, and waits for its dialog to show", () => {
    const story = working().registry("busy").hook("subagent-started", { id: "a" });
    story
      .hook("asked", { call: call(null), subagent: "a" })
      .hook("turn-ended", stop)
      .after(9_000);
    expect(story.states).toEqual(["working"]);
    expect(story.registry("approval").session.request.summary).toBe("npm test");
  });

  test("two subagents that ask at once are shown in turn", () => {
    const story = working().registry("busy");
    for (const id of ["a", "b"]) {
      story.hook("subagent-started", { id }).hook("call-announced", { call: call(id, id), subagent: id });
      story.hook("asked", { call: call(null, id), subagent: id });
    }
    expect(story.registry("approval").session.request.summary).toBe("a");
    expect(story.hook("call-finished", { id: "a", subagent: "a" }).session.request.summary).toBe("b");
    expect(story.waits.size).toBe(2);
  });

  test("a stop, its transcript rows, a reminder and a slash command are one wait", () => {
    const story = working().registry("busy").hook("turn-ended", stop).transcript("turn-ended", stop).registry("idle");
    story.after(60_000).hook("reminded", { of: "idle" }).registry("busy").registry("idle").after(1_000);
    expect(story.states).toEqual(["working", "done"]);
  });

  test("done becomes idle once seen, and late rows do not bring it back", () => {
    const story = working().hook("turn-ended", stop).signal({ source: "user", kind: "seen" });
    expect(story.transcript("turn-ended", stop).state).toBe("idle");
  });

  test("the transcript alone shows a pending question", () => {
    const story = new Story()
      .transcript("turn-started", { prompt: "Go" })
      .transcript("call-announced", { call: question("q") });
    expect(story.session).toMatchObject({ state: "question", request: { summary: "Which?" } });
  });

  test("a question waits for the calls before it in the same reply", () => {
    const story = working().transcript("call-announced", { call: call("c1") });
    expect(story.transcript("call-announced", { call: question("q") }).state).toBe("working");
    expect(story.transcript("call-finished", { id: "c1" }).state).toBe("question");
  });

  test("old questions in a transcript do not answer the dialog that is open now", () => {
    const story = new Story().registry("question");
    const then = (at) => ({ at: story.now - 9_000 + at });
    story
      .transcript("turn-started", { prompt: "Go", ...then(0) })
      .transcript("call-announced", { call: question("q1"), ...then(1) });
    story.transcript("call-finished", { id: "q1", ...then(2) });
    story.transcript("call-announced", { call: { ...question("q2"), summary: "And now?" }, ...then(3) });
    expect(story.states).toEqual(["question"]);
    expect(story.session.request.summary).toBe("And now?");
  });
});

describe("ghosts", () => {
  const attached = (pid) => ({ process: { pid, start: "s" } });

  test("nothing that comes late revives an ended session", () => {
    const story = asking().hook("attached", attached(7)).hook("exited", { pid: 7, reason: "exit" });
    story.hook("attached", attached(7)).registry("busy").hook("turn-started", { turn: "t2", prompt: "x" });
    expect(story.session).toMatchObject({ state: "ended", request: null, can: [] });
  });

  test("a resume starts idle, whatever the transcript's past says", () => {
    const story = asking().hook("exited", { pid: null, reason: "exit" }).hook("opened", { replaces: true });
    story.transcript("turn-started", { turn: "t0", prompt: "x", at: 5 }).transcript("turn-ended", { ...stop, at: 6 });
    expect(story.state).toBe("idle");
  });

  test("the exit of a process that the session has left does not end it", () => {
    const story = working().hook("attached", attached(7)).hook("attached", attached(8));
    expect(story.hook("exited", { pid: 7, reason: "exit" }).session).toMatchObject({ state: "working", pid: 8 });
  });

  test("a session stays small however long it runs", () => {
    const story = new Story();
    for (let turn = 0; turn < 500; turn += 1) {
      story.hook("turn-started", { turn: `t${turn}`, prompt: "x" }).hook("call-announced", { call: call(`c${turn}`) });
      story
        .hook("subagent-started", { id: `a${turn}` })
        .hook("subagent-stopped", { id: `a${turn}` })
        .hook("turn-ended", stop);
    }
    expect(JSON.stringify(story.tracked).length).toBeLessThan(6_000);
  });
});
