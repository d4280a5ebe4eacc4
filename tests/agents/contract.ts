import { expect } from "bun:test";
import { rmSync } from "node:fs";
import { agentNamed } from "../../src/agents";
import { until } from "../harness/wait";
import { JOB } from "./cli";

const NEVER = new Promise(() => {});
const calls = (call) => ({ calls: [call] });
const COLOURS = ["Red", "Green"];

/** What every agent has to do, in order, in one run. A step that an agent names in `cannot` is left out, with its reason. */
export const STEPS = {
  async listedAtStart(run) {
    await run.reach("idle", { project: "shop" });
  },

  async workAndFinish(run) {
    const gate = Promise.withResolvers();
    await run.type("Say hello", [{ text: "Hello there.", until: gate.promise }]);
    await run.reach("working", { project: "shop", agent: run.kind.name });
    gate.resolve();
    const { resume, pid } = await run.reach("done", { lastReply: "Hello there.", can: ["focus", "send", "interrupt"] });
    expect(resume).toContain(run.id.split(":")[1]);
    if (!agentNamed(run.kind.name).closesTranscript) return;
    const open = async () => (await run.sandbox.run(["lsof", "-Fn", "-p", String(pid)])).stdout;
    await until("its transcript to be closed", async () => /^(?!.*\/projects\/.*\.jsonl).*\nn\//s.test(await open()));
  },

  async replyAndApprove(run) {
    await run.send("Make the file,\nplease.", [calls(run.kind.shell("touch approved")), { text: "Made." }]);
    await run.hears("Make the file,\\nplease.");
    await run.reach("approval", { can: ["answer"] });
    expect(JSON.stringify((await run.beckon("request")).detail.subject)).toContain("touch approved");
    expect((await run.sandbox.post(`/v1/sessions/${run.id}/send`, { text: "yes" })).status).toBe(409);
    expect(run.made("approved")).toBe(false);
    await run.beckon("approve");
    await run.reach("done", { lastReply: "Made." });
    expect(run.made("approved")).toBe(true);
  },

  async conversation(run) {
    const entries = () => entriesOf(run);
    await until("the last reply to be stored", async () => (await entries()).at(-1)?.text === "Made.");
    expect((await entries()).filter(({ role }) => role !== "result").map(({ role, text }) => [role, text])).toEqual([
      ["user", "Say hello"],
      ["assistant", "Hello there."],
      ["user", "Make the file,\nplease."],
      ["call", "touch approved"],
      ["assistant", "Made."],
    ]);
    await lastEntryHas(run, "call", { subject: { kind: "command", command: "touch approved" } });
  },

  async history({ sandbox, cli, id }) {
    if (!cli.kind.usageAtExit) await usageAgrees({ sandbox, cli });
    expect((await sandbox.json("search", "touch approved")).results).toMatchObject([{ session: id, project: "shop" }]);
  },

  async approveInTerminal(run) {
    await run.send("Run the job", [calls(run.kind.shell(JOB)), { text: "The job ran." }]);
    await run.reach("approval");
    await run.cli.choose(run.kind.dialog, "Enter");
    await run.reach("working", { request: null }, { byProcess: true });
    run.cli.finishJob();
    await run.reach("done", { lastReply: "The job ran." });
  },

  async denyInTerminal(run) {
    await run.send("Make another", [calls(run.kind.shell("touch refused")), { text: "Left it." }]);
    await run.reach("approval");
    await run.cli.choose(run.kind.dialog, "Escape");
    await run.reach(run.kind.afterEscape ?? "idle", { request: null });
    if (!run.kind.cannot?.outcomes) await lastEntryHas(run, "result", { denied: { reason: null } });
  },

  async denyWithReason(run) {
    const afterwards = { text: "Understood." };
    run.cli.model.script("Use another name", [afterwards]);
    await run.send("Make a third", [calls(run.kind.shell("touch denied")), afterwards]);
    await run.reach("approval", { can: ["answer"] });
    expect((await run.beckon("deny", "Use another name")).note).toBeNull();
    await run.hears("Use another name");
    await run.reach("done", { lastReply: "Understood." });
    expect([run.made("refused"), run.made("denied")]).toEqual([false, false]);
  },

  async edit(run) {
    await run.send("Write the note", [calls(run.kind.edit(run.sandbox.path("shop/note.txt"))), { text: "Written." }]);
    await run.reach("approval", { can: ["answer"] });
    expect(JSON.stringify((await run.beckon("request")).detail)).toMatch(/note\.txt.*hello/);
    await run.beckon("approve");
    await run.reach("done", { lastReply: "Written." });
    expect(run.made("note.txt")).toBe(true);
    await lastEntryHas(run, "call", { subject: { kind: "edit", starts: [{ old: 1, new: 1 }] } });
  },

  async question(run) {
    await run.send("Paint it", [calls(run.kind.question("Which colour?", COLOURS)), { text: "Painted." }]);
    await run.reach("question", { request: { summary: "Which colour?" }, can: ["answer"] });
    await run.beckon("answer", "2");
    await run.reach("done", { lastReply: "Painted." });
    expect(run.cli.model.heard.at(-1)).toContain("Green");
    if (!run.kind.cannot?.outcomes) await lastEntryHas(run, "result", { answers: ["Green"] });
  },

  async freeText(run) {
    await run.send("Paint the wall", [calls(run.kind.question("And the wall?", COLOURS)), { text: "Grey, then." }]);
    await run.reach("question", { can: ["answer"] });
    await run.beckon("answer", "A warm grey");
    await run.reach("done", { lastReply: "Grey, then." });
    await run.hears("A warm grey");
  },

  async questionInTerminal(run) {
    await run.send("Paint the door", [calls(run.kind.question("And the door?", COLOURS)), { text: "Red it is." }]);
    await run.reach("question");
    await run.cli.choose(/And the door\?/, "Enter");
    await run.reach("done", { lastReply: "Red it is.", request: null });
  },

  async commandStaysText(run) {
    await run.send("!touch bang", [{ text: "Only words." }]);
    await run.reach("done", { lastReply: "Only words." });
    expect(run.made("bang")).toBe(false);
  },

  async interrupt(run) {
    for (const [prompt, reply] of [
      ["Write an essay", { streamUntil: NEVER }],
      ["Think hard", { until: NEVER }],
    ]) {
      await run.send(prompt, [{ text: "The first line.", ...reply }]);
      await run.hears(prompt);
      await run.reach("working");
      await Bun.sleep(500);
      await run.beckon("interrupt");
      await run.reach("idle");
    }
  },

  async apiError(run) {
    await run.send("Fail now", [{ status: 400 }]);
    expect((await run.reach("error")).error).toContain("Stand-in failure");
    const states = (await run.sandbox.events("state")).map(({ state }) => state);
    expect(states.slice(-2)).toEqual(["working", "error"]);
    await run.send("Try again", [{ text: "Better." }]);
    await run.reach("done", { lastReply: "Better." });
  },

  async exit(run) {
    await run.cli.enter(run.kind.quit);
    await run.reach("ended", {}, { byProcess: true });
  },

  async resumeAndKill(run) {
    const { id, pid } = await resume(run);
    await until("its terminal to be known", async () =>
      (await run.sandbox.beckon("focus", id)).stderr.includes("tmux"),
    );
    process.kill((await run.session()).pid ?? pid, "SIGKILL");
    await run.reach("ended", {}, { byProcess: true });
  },
};

async function entriesOf({ sandbox, id }) {
  return (await (await sandbox.api(`/v1/sessions/${id}/conversation`)).json()).entries;
}

function lastEntryHas(run, role, expected) {
  const last = async () => (await entriesOf(run)).findLast((entry) => entry.role === role) ?? {};
  return until(
    async () => `${JSON.stringify(expected)} in ${JSON.stringify(await last())}`,
    async () => Bun.deepMatch(expected, await last()),
  );
}

export async function usageAgrees({ sandbox, cli }) {
  const sum = (field) => cli.model.usage.reduce((total, usage) => total + usage[field], 0);
  const reported = { input: sum("input"), cacheRead: sum("cacheRead"), output: sum("output") };
  const totals = async () => (await sandbox.json("usage")).totals;
  await until(
    async () => JSON.stringify([reported, await totals()]),
    async () => Bun.deepMatch(reported, await totals()),
  );
  expect((await sandbox.json("usage")).warnings).toEqual([]);
}

/** Reopens the run's session with the command that Beckon gives, and has one turn in it. */
export async function resume(run) {
  const { id, resume: command } = await run.session();
  await run.launch(command.split(" ").slice(1));
  run.id = id;
  await run.type("Are you back", [{ text: "I am." }]);
  return run.reach("done", { lastReply: "I am.", can: ["focus"] });
}

export const SMOKE = ["listedAtStart", "workAndFinish", "replyAndApprove", "conversation", "history"];

export async function play(run, names) {
  await run.launch();
  for (const name of names) if (!run.kind.cannot?.[name]) await STEPS[name](run);
}

/** The agent goes on as ever with the daemon stopped, and then with Beckon's folder deleted. */
export async function withoutBeckon(run, { restart }) {
  await run.sandbox.beckon("stop");
  for (const how of ["stopped", "deleted"]) {
    if (how === "deleted") rmSync(run.sandbox.paths.home, { recursive: true });
    if (restart) await run.relaunch();
    await run.type(`Work with it ${how}`, [calls(run.kind.shell(`touch ${how}`)), { text: `Fine when ${how}.` }]);
    await run.cli.choose((screen) => run.kind.dialog.test(screen) && screen.includes(`touch ${how}`), "Enter");
    await run.cli.shows(new RegExp(`Fine when ${how}\\.`));
    await Bun.sleep(700);
    // Gemini names each hook for a moment as it runs.
    await run.cli.shows((screen) => !screen.includes("Executing Hook"));
    expect(run.made(how)).toBe(true);
    const screen = (await run.cli.screen()).replaceAll(run.sandbox.home, "");
    const turn = screen.slice(Math.max(0, screen.indexOf(`Work with it ${how}`))).split("\n");
    // Codex shows tips at random, and some of them name plugins.
    const complaints = turn.filter(
      (line) => /error|fail|hook|plugin|extension|beckon/i.test(line) && !/^\W*Tip: /.test(line),
    );
    expect(complaints).toEqual([]);
  }
}
