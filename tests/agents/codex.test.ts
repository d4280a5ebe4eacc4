import { expect, test } from "bun:test";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";
import { VARIANTS } from "./clis";
import { Run } from "./run";

const ALL = process.env.BECKON_LIVE === "all";
const BOTH = ["codex", "codex-no-daemon"];

const proposal = (title) => [{ text: `<proposed_plan>\n# ${title}\n\n1. Paint the shed.\n</proposed_plan>` }];
const alerts = async (run) => (await run.sandbox.events("alert")).length;

/** The first rows of a session from May 2026. Codex keeps to a file's format when it resumes it. */
function beginOlderSession({ sandbox, cli }) {
  const [id, timestamp] = ["019e1b2c-3d4e-7f50-8a61-b72c83d94ea5", "2026-05-12T08:00:00.000Z"];
  const meta = { id, timestamp, cwd: cli.project, originator: "codex-tui", cli_version: "0.130.0", source: "cli" };
  const row = (type, payload) => `${JSON.stringify({ timestamp, type, payload })}\n`;
  sandbox.write(
    `.codex/sessions/2026/05/12/rollout-2026-05-12T08-00-00-${id}.jsonl`,
    row("session_meta", { ...meta, model_provider: "stand-in" }) +
      row("event_msg", { type: "user_message", message: "Left unanswered" }),
  );
  return id;
}

async function delegate(run, spawn) {
  const gate = Promise.withResolvers();
  const before = await alerts(run);
  const child = { text: "Counted.", until: gate.promise };
  run.cli.model.script("Count the sheep", [child]);
  await run.type("Hand it over", [{ calls: [spawn] }, { text: "Handed over." }]);
  await run.reach("working", { lastReply: "Handed over.", subagents: 1 });
  await Bun.sleep(3_500);
  await run.reach("working", { subagents: 1 });
  expect(await alerts(run)).toBe(before);
  gate.resolve();
  await run.reach("done", { subagents: 0 });
}

describeAgents(["tmux"], "the real Codex", () => {
  test.each(ALL ? BOTH : ["codex"])(
    "%s: a plan is one wait, until it is answered or dismissed",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      await run.cli.enter("/plan");
      await run.cli.shows(/Plan mode/);

      await run.type("Plan it", proposal("Ochre"));
      const { request } = await run.reach("approval", { request: { tool: "Plan" }, can: ["answer"] });
      expect(request.summary).toStartWith("# Ochre");
      await run.cli.choose(/Implement this plan/, "Escape");
      await run.reach("idle", { request: null });
      expect(await alerts(run)).toBe(1);

      await run.send("Think again", proposal("Umber"));
      await run.reach("approval", { can: ["answer"] });
      run.cli.model.script("Try a red", proposal("Madder"));
      expect((await run.beckon("deny", "Try a red")).note).toBeNull();
      const madder = await run.reach("approval", { request: { summary: "# Madder\n\n1. Paint the shed." } });

      await run.sandbox.beckon("stop");
      await run.sandbox.startDaemon();
      await run.reach("approval", { request: { id: madder.request.id }, can: ["answer"] });
      expect((await run.beckon("request")).detail.subject).toEqual({ kind: "plan", markdown: madder.request.summary });
      run.cli.model.script("Implement the plan", [{ text: "Painted." }]);
      await run.beckon("approve");
      await run.reach("done", { lastReply: "Painted." });
      expect((await run.sandbox.beckon("show", run.id)).stdout).toContain("Umber");
      expect((await run.sandbox.json("search", "Ochre")).results).toMatchObject([{ session: run.id }]);
    },
    200_000,
  );

  test.each(ALL ? BOTH : [])(
    "%s: a session in the older file format finishes, asks, delegates and plans",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch(["resume", beginOlderSession(run)]);
      await run.type("Make the file", [{ calls: [run.kind.shell("touch older")] }, { text: "Made." }]);
      await run.reach("approval", { can: ["answer"] });
      await run.beckon("approve");
      await run.reach("done", { lastReply: "Made." });
      await Bun.sleep(1_000);
      await delegate(run, ["multi_agent_v1.spawn_agent", { message: "Count the sheep" }]);
      await run.cli.enter("/plan");
      await run.cli.shows(/Plan mode/);
      await run.type("Plan it", proposal("Ochre"));
      await run.reach("approval", { request: { tool: "Plan" }, can: ["answer"] });
    },
    200_000,
  );

  test.each(ALL ? BOTH : [])(
    "%s: a subagent of the second version of the tools asks after its parent has stopped",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      const config = run.sandbox.read(".codex/config.toml");
      run.sandbox.write(".codex/config.toml", config.replace("[features]", "$&\nmulti_agent_v2 = true"));
      await run.launch();
      const gate = Promise.withResolvers();
      const spawn = ["collaboration.spawn_agent", { message: "Count", task_name: "count", fork_turns: "none" }];
      const parent = [{ calls: [spawn] }, { text: "Handed over." }];
      const child = [{ calls: [run.kind.shell("touch counted")], until: gate.promise }, { text: "Counted." }];
      // The subagent's task does not reach the model as a user's message, so no prompt can select its replies.
      const next = ({ input }) => (JSON.stringify(input).includes("Hand it over") ? parent : child).shift();
      run.cli.model.script("", [next, next]);
      await run.cli.enter("Hand it over");
      await run.reach("working", { lastReply: "Handed over.", subagents: 1 });
      gate.resolve();
      await run.reach("approval", { request: { summary: "touch counted" }, can: ["answer"] });
      await run.cli.takesKeysAt(run.kind.dialog);
      await run.beckon("approve");
      await run.reach("done", { subagents: 0 });
      expect(run.made("counted")).toBe(true);
    },
    200_000,
  );

  test.each(ALL ? BOTH : [])(
    "%s: a session works until its subagent ends, and a review leaves it its conversation",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      await delegate(run, ["multi_agent_v1.spawn_agent", { message: "Count the sheep" }]);
      await run.cli.enter("/review the flock");
      await run.cli.shows(/Code review finished/);
      await run.reach("done");
      const { entries } = await (await run.sandbox.api(`/v1/sessions/${run.id}/conversation`)).json();
      expect(entries[0].text).toBe("Hand it over");
    },
    200_000,
  );

  test.each(ALL ? BOTH : [])(
    "%s: a side chat leaves the main conversation its row, and its request",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      const gate = Promise.withResolvers();
      await run.type("Work on", [{ calls: [run.kind.shell("touch later")], until: gate.promise }, { text: "Made." }]);
      await run.reach("working");
      run.cli.model.script("By the way", [{ text: "An aside." }]);
      await run.cli.enter("/side By the way");
      await run.cli.shows(/An aside/);
      await run.reach("working");
      gate.resolve();
      await run.reach("approval");
    },
    200_000,
  );

  test.each(ALL ? ["codex"] : [])(
    "%s: a terminal belongs to the conversation that it shows, and one out of view is asked about no plan",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      await run.type("The first", [{ text: "One." }]);
      const first = (await run.reach("done")).id;
      await run.cli.enter("/new");
      await run.cli.choose(/Where should the new conversation run/, "Enter");
      await run.cli.takesKeysAt((screen) => !screen.includes("The first"));
      await run.cli.enter("/plan");
      await run.cli.shows(/Plan mode/);
      await run.type("The second", [{ text: "Two." }]);
      const isSecond = ({ lastReply }) => lastReply === "Two.";
      run.id = (await until("its row", async () => (await run.sandbox.sessions()).find(isSecond))).id;
      await run.cli.enter(`/resume ${first.split(":")[1]}`);
      await run.cli.shows((screen) => screen.includes("› The first") && !screen.includes("The second"));

      expect((await run.sandbox.beckon("focus", run.id)).stderr).toContain("cannot tell which");
      expect((await run.sandbox.json("peek", first)).screen).toContain("The first");
      await run.send("Plan it", proposal("Ochre"));
      await run.reach("done", { request: null });
    },
    200_000,
  );
});
