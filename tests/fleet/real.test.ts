import { expect, test } from "bun:test";
import { mkdirSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import { CLIS } from "../agents/clis";
import { started } from "../agents/run";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";

const FIRST = `--help me "now"; echo $(touch ran) # 'ok' 🎉\nand a second line`;
/** Each row has an agent, its variable, the variable's value, the usual config folder and the second one. */
const SECOND_FOLDERS = [
  ["gemini", "GEMINI_CLI_HOME", "work", ".gemini", "work/.gemini"],
  ["copilot", "COPILOT_HOME", "work", ".copilot", "work"],
  ["pi", "PI_CODING_AGENT_DIR", "work", ".pi/agent", "work"],
  ["opencode", "XDG_CONFIG_HOME", "work", ".config/opencode", "work/opencode"],
];
const kindOf = (name) => CLIS.find((kind) => kind.name === name);

describeAgents(["tmux", "git"], "the fleet, with real agents", () => {
  test.each(["claude", "codex"])(
    "%s keeps one conversation through a start in a worktree, a queue, a kill, a resume and a fork",
    async (name) => {
      await using sandbox = new FleetSandbox();
      const cli = await sandbox.install(kindOf(name));
      const { model } = cli;
      await sandbox.startDaemon();
      if (cli.kind.greet) {
        await started(cli);
        await cli.enter(cli.kind.quit);
      }
      const gate = Promise.withResolvers();
      model.script("--help me", [{ text: "One.", until: gate.promise }]);
      for (const word of ["Second", "Third"]) model.script(`${word} task`, [{ text: `${word} done.` }]);
      const {
        session: id,
        cwd,
        attach,
      } = await sandbox.json(
        "new",
        "shop",
        "--agent",
        name,
        "--worktree",
        "fix/it",
        "--name",
        "Fixer",
        `--prompt=${FIRST}`,
      );
      expect(attach).toStartWith("tmux attach -t beckon-");
      expect(await sandbox.reaches(id, "working")).toMatchObject({
        title: "Fixer",
        branch: "fix/it",
        project: "shop",
        cwd,
      });

      await sandbox.json("queue", "Fixer", "Third task");
      await sandbox.json("queue", "Fixer", "Second task");
      await sandbox.json("queue", "Fixer", "--move", "2");
      gate.resolve();
      const says = (session, reply) =>
        until(
          async () =>
            `${reply}\n${(await sandbox.beckon("peek", session)).stdout}${(await sandbox.beckon("queue", session)).stdout}`,
          async () =>
            (await sandbox.sessions()).some(
              ({ id, state, lastReply }) => id === session && state === "done" && lastReply === reply,
            ),
        );
      await says(id, "Third done.");
      expect(model.heard.map((message) => /--help|Second|Third/.exec(message)[0])).toEqual([
        "--help",
        "Second",
        "Third",
      ]);
      expect(model.heard[0]).toContain(JSON.stringify(FIRST).slice(1, -1));
      expect((await sandbox.json("peek", id)).screen).toContain("Third done.");
      expect((await sandbox.json("worktrees", "clean")).worktrees).toMatchObject([{ keptFor: "a session runs in it" }]);

      await sandbox.json("kill", id);
      await sandbox.reaches(id, "ended");
      const recall = (prompt) =>
        model.script(prompt, [(body) => ({ text: `${prompt}: ${JSON.stringify(body).includes("Second done.")}` })]);
      expect((await sandbox.json("resume", "Fixer")).session).toBe(id);
      recall("Recall");
      await sandbox.json("queue", id, "Recall");
      await says(id, "Recall: true");

      const { session: fork } = await sandbox.json("fork", id, "--name", "Twin");
      expect(fork).not.toBe(id);
      recall("Compare");
      await sandbox.json("queue", "Twin", "Compare");
      await says(fork, "Compare: true");
      await says(id, "Recall: true");
    },
    180_000,
  );

  test("a start that stops at a trust dialog says so", async () => {
    await using sandbox = new FleetSandbox();
    await sandbox.install(kindOf("claude"));
    await sandbox.startDaemon();
    const { code, stderr } = await sandbox.beckon("new", await sandbox.repository("stranger"), "--agent", "claude");
    expect([code, stderr]).toEqual([1, expect.stringMatching(/asks what to trust.*tmux attach/)]);
  });

  test.each(process.env.BECKON_LIVE === "all" ? CLIS.slice(2).map(({ name }) => name) : [])(
    "%s starts with its prompt",
    async (name) => {
      await using sandbox = new FleetSandbox();
      const { model } = await sandbox.install(kindOf(name));
      await sandbox.startDaemon();
      const { session } = await sandbox.json("new", "shop", "--agent", name, `--prompt=${FIRST}`);
      await sandbox.reaches(session, "done");
      expect(model.heard[0]).toContain(JSON.stringify(FIRST).slice(1, -1));
    },
    120_000,
  );

  test.each(process.env.BECKON_LIVE === "all" ? SECOND_FOLDERS : [])(
    "%s is resumed in its second config folder from a shell without %s",
    async (name, variable, value, usual, folder) => {
      await using sandbox = new FleetSandbox();
      await sandbox.install(kindOf(name));
      const env = { [variable]: sandbox.path(value) };
      await sandbox.json("setup", name, "--remove");
      mkdirSync(dirname(sandbox.path(folder)), { recursive: true });
      renameSync(sandbox.path(usual), sandbox.path(folder));
      await sandbox.json("setup", name, "--folder", sandbox.path(folder));
      await sandbox.startDaemon();
      const id = await sandbox.output([sandbox.binary, "new", "shop", "--agent", name, "--prompt=Remember the okapi"], {
        env,
      });
      expect((await sandbox.reaches(id, "done")).resume).toContain(`${variable}=${env[variable]}`);
      await sandbox.json("kill", id);
      await sandbox.reaches(id, "ended");
      const { attach } = await sandbox.json("resume", id);
      await until("the earlier prompt on its screen", async () =>
        (await sandbox.tmux.run("capture-pane", "-p", "-t", attach.split(" ").at(-1))).includes("Remember the okapi"),
      );
    },
    120_000,
  );
});
