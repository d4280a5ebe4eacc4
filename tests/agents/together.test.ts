import { expect, test } from "bun:test";
import { Sandbox } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";
import { Cli } from "./cli";
import { CLIS } from "./clis";
import { codex } from "./clis/codex";
import { started, workbench } from "./run";

/** Brings each agent to a request of its own, and checks that Beckon focuses its pane and answers only that one. */
async function toldApart(sandbox, tmux, clis) {
  const client = await tmux.attach("0");
  for (const [index, cli] of clis.entries()) {
    cli.model.script(`Make number ${index}`, [
      { calls: [cli.kind.shell(`touch made${index}`)] },
      { text: `Made ${index}.` },
    ]);
    await cli.enter(`Make number ${index}`);
  }
  const asking =
    (index) =>
    ({ request, can }) =>
      can.includes("answer") && request.summary.includes(`made${index}`);
  const sessions = await until(
    "every request",
    async () => {
      const all = await sandbox.sessions();
      return clis.every((_, index) => all.some(asking(index))) && all;
    },
    60_000,
  );
  expect(sessions).toHaveLength(clis.length);

  for (const [index, cli] of clis.entries()) {
    const { id, agent, project } = sessions.find(asking(index));
    expect([agent, project]).toEqual([cli.kind.name, "shop"]);
    await until(
      `${id} to have a pane`,
      async () => JSON.parse((await sandbox.beckon("focus", id, "--json")).stdout).precision === "pane",
    );
    expect((await tmux.shown())[client.pid]).toBe(cli.pane.id);
    await sandbox.output([sandbox.binary, "approve", id]);
    await cli.shows(new RegExp(`Made ${index}\\.`));
    expect((await sandbox.sessions()).filter(({ request }) => request)).toHaveLength(clis.length - index - 1);
  }
}

describeAgents(["tmux"], "real agents side by side", () => {
  test("two Codex sessions that share a folder and a daemon are told apart, and with one prompt no pane is guessed", async () => {
    await using sandbox = new Sandbox();
    const tmux = await workbench(sandbox);
    const first = new Cli(sandbox, tmux, codex);
    await sandbox.output([sandbox.binary, "setup", "codex"]);
    await sandbox.startDaemon();
    await started(first);
    const second = await started(new Cli(sandbox, tmux, codex, first.model));
    await toldApart(sandbox, tmux, [first, second]);

    const known = (await sandbox.sessions()).map(({ id }) => id);
    const twins = await Promise.all([0, 1].map(() => started(new Cli(sandbox, tmux, codex, first.model))));
    for (const twin of twins) await twin.type("The same words");
    await Promise.all(twins.map((twin) => twin.press("Enter")));
    const fresh = await until("both to finish", async () => {
      const others = (await sandbox.sessions()).filter(({ id, lastReply }) => !known.includes(id) && lastReply);
      return others.length === 2 && others;
    });
    for (const [index, { id }] of fresh.entries()) {
      const { precision, hint } = JSON.parse((await sandbox.beckon("focus", id, "--json")).stdout);
      const shown = Object.values(await tmux.shown())[0];
      await sandbox.output([sandbox.binary, "send", id, `Only for twin ${index}`]);
      const own = await until("its pane", async () => {
        for (const twin of twins) if ((await twin.screen()).includes(`Only for twin ${index}`)) return twin;
      });
      if (precision === "none") expect(hint).toContain("cannot tell which");
      else expect(shown).toBe(own.pane.id);
    }
  }, 240_000);

  test("all six agents in one folder are told apart", async () => {
    await using sandbox = new Sandbox();
    const tmux = await workbench(sandbox);
    const clis = CLIS.map((kind) => new Cli(sandbox, tmux, kind));
    sandbox.write(".claude/.keep", "");
    expect((await sandbox.json("setup")).agents.map(({ agent }) => agent)).toEqual(CLIS.map(({ name }) => name));
    await sandbox.startDaemon();
    await Promise.all(clis.map((cli) => started(cli)));
    await toldApart(sandbox, tmux, clis);
  }, 300_000);
});
