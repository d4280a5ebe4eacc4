import { describe, expect, test } from "bun:test";
import { OWN_STATES } from "../../src/core/model/session";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const notify = (sandbox, state, ...more) =>
  sandbox.json("notify", "--agent", "deploy", "--session", "a/b: c", "--state", state, ...more);
const sessionIn = (sandbox, state) =>
  until(`a session that is ${state}`, async () =>
    (await sandbox.sessions()).find((session) => session.state === state),
  );

describe("notify", () => {
  test("takes every state, even after the session has ended", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    for (const state of [...OWN_STATES, "working"])
      expect((await notify(sandbox, state)).session).toMatchObject({ id: "deploy:a/b: c", state });
  });

  test("alerts once for a wait that is repeated", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { session } = await notify(sandbox, "approval", "--message", "Ship it?");
    await until("the alert", async () => (await sandbox.events("alert")).length > 0);
    expect((await notify(sandbox, "approval", "--message", "Ship it?")).session.request).toEqual(session.request);
    expect(session).toMatchObject({ request: { summary: "Ship it?" }, can: [] });
    await notify(sandbox, "done", "--message", "Shipped.");
    // The alert for this later wait comes after any second one for the approval.
    await until("the next alert", async () => (await sandbox.events("alert")).length > 1);
    expect((await sandbox.events("alert")).filter(({ request }) => request?.summary === "Ship it?")).toHaveLength(1);
  });

  test("a finished session keeps its message once it has been seen", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { session } = await notify(sandbox, "approval", "--message", "Ship it?");
    await notify(sandbox, "done", "--message", "Shipped.");
    expect((await sandbox.json("seen", session.id)).session).toMatchObject({ state: "idle", lastReply: "Shipped." });
  });

  test("a session ends with its process, and starts again without it", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const child = sandbox.spawn(["sleep", "600"]);
    await notify(sandbox, "working", "--pid", String(child.pid));
    expect((await notify(sandbox, "error")).session.pid).toBe(child.pid);
    child.kill();
    await sessionIn(sandbox, "ended");
    expect((await notify(sandbox, "working")).session).toMatchObject({ state: "working", pid: null });
  });

  test("a session ends when it expires", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect((await notify(sandbox, "working", "--expires", "1s")).session).toMatchObject({
      state: "working",
      pid: null,
    });
    await sessionIn(sandbox, "ended");
  });

  test.each([
    ["--state", "busy"],
    ["--agent", "a:b"],
    ["--session", ""],
    ["--pid", "4000000"],
    ["--expires", "soon"],
  ])("%s %p is wrong usage", async (...flag) => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect((await sandbox.beckon("notify", "--agent", "a", "--session", "b", "--state", "done", ...flag)).code).toBe(2);
    expect(await sandbox.sessions()).toEqual([]);
  });
});
