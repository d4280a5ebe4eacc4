import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { Sandbox } from "../../harness/sandbox";
import { describeIsolated } from "../../harness/tools";
import { until } from "../../harness/wait";
import { claude as kind } from "../clis/claude";
import { alertsIn, DIALOG, liveRows, SPINNER, slowTest, watchedClaude } from "./claude-code";

/** The service outlives every terminal, so it is told to stop. */
async function withService(sandbox) {
  const watched = await watchedClaude(sandbox);
  const [program] = kind.command([]);
  sandbox.program("claude", `exec ${program} "$@"`);
  const run = (...args) =>
    sandbox.run([program, ...args], { cwd: watched.claude.project, env: kind.env(watched.claude) });
  sandbox.defer(() => run("daemon", "stop", "--any"));
  return { ...watched, run };
}

const activePane = (tmux) => tmux.run("display", "-p", "#{pane_id}");

describeIsolated(["tmux"], "the real Claude Code's background sessions", () => {
  test("a conversation keeps its row, and a reply for it never reaches the one that the terminal shows", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt, session } = await withService(sandbox);
    await prompt("The first task", [{ text: "First reply." }]);
    await sandbox.reaches(id, "done");
    await sandbox.json("rename", id, "first");
    await sandbox.json("pin", id);

    await claude.press("Left");
    await claude.shows(/moved to the background/, 60_000);
    await until("the row to move", async () => (await session()).pid !== claude.pane.pid);
    await sandbox.reaches(id, "done");
    claude.model.script("The second task", [{ text: "Second reply." }]);
    await claude.enter("The second task");
    const second = await until(
      "a second row",
      async () => (await liveRows(sandbox)).find(({ lastReply }) => lastReply === "Second reply."),
      60_000,
    );
    await claude.choose(/Second reply/, "Enter");
    await claude.shows((screen) => /^❯ The second task/m.test(screen) && !screen.includes("The first task"));

    claude.model.script("Words for the first", [{ text: "The first has them." }]);
    await sandbox.json("send", id, "Words for the first");
    await until("the reply", async () => (await session()).lastReply === "The first has them.");
    const rows = Object.fromEntries((await liveRows(sandbox)).map((row) => [row.id, row]));
    expect(Object.keys(rows).sort()).toEqual([id, second.id].sort());
    expect(rows).toMatchObject({ [id]: { title: "first", pinned: true }, [second.id]: { lastReply: "Second reply." } });
  }, 180_000);

  slowTest("moved in mid-turn, it works on under its row and alerts once", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt, session } = await withService(sandbox);
    const reply = Promise.withResolvers();
    await prompt("A long task", [{ text: "At last.", until: reply.promise }]);
    await claude.shows(SPINNER);
    await claude.press("Left");
    await until("the row to move", async () => (await session()).pid !== claude.pane.pid, 60_000);
    await sandbox.reaches(id, "working");
    reply.resolve();
    expect(await sandbox.reaches(id, "done")).toMatchObject({ lastReply: "At last." });
    await until("the alert", async () => (await alertsIn(sandbox)).length > 0);
    expect([await alertsIn(sandbox), (await liveRows(sandbox)).length]).toEqual([["done"], 1]);
  });

  slowTest("moved before its first prompt, cleared and stopped, it has one row at a time", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt, session, run } = await withService(sandbox);
    const liveIds = async () => (await liveRows(sandbox)).map((row) => row.id);
    await claude.press("Left");
    await until("the row to move", async () => (await session()).pid !== claude.pane.pid, 60_000);
    await claude.choose(/describe a task/, "Enter");
    await prompt("The first task", [{ text: "First reply." }]);
    await sandbox.reaches(id, "done");
    expect(await liveIds()).toEqual([id]);

    await claude.enter("/clear");
    await sandbox.reaches(id, "ended");
    await until("a new row", async () => (await liveIds()).length === 1);
    const [job] = JSON.parse((await run("agents", "--json")).stdout);
    await run("stop", job.id);
    await until("its end", async () => (await liveIds()).length === 0);
  });

  slowTest("focus attaches in a new tab, and from then on goes to that one", async () => {
    await using sandbox = new Sandbox();
    const { claude, id: starter, run } = await withService(sandbox);
    const { tmux } = claude;
    claude.model.script("Make a file", [{ calls: [kind.shell("touch made")] }, { text: "Made." }]);
    await run("--permission-mode", "manual", "--bg", "Make a file");
    const { id } = await until(
      "its request",
      async () => (await liveRows(sandbox)).find((row) => row.id !== starter && row.can.includes("answer")),
      60_000,
    );
    expect((await sandbox.beckon("interrupt", id)).stderr).toContain(`claude attach ${id.slice(7, 15)}`);

    await sandbox.json("focus", id);
    const viewer = { id: await activePane(tmux) };
    expect(viewer.id).not.toBe(claude.pane.id);
    await until("the dialog", async () => DIALOG.test(await tmux.screen(viewer)));
    await tmux.run("select-window", "-t", claude.pane.id);
    await sandbox.json("focus", id);
    expect(await activePane(tmux)).toBe(viewer.id);
    await sandbox.json("approve", id);
    await until("the file", () => existsSync(sandbox.path("shop/made")));
  });
});
