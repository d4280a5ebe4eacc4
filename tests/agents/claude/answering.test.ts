import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { TlsClient } from "../../harness/device";
import { Sandbox } from "../../harness/sandbox";
import { describeAgents } from "../../harness/tools";
import { until } from "../../harness/wait";
import { JOB } from "../cli";
import { answer, bash, crash, made } from "./answering";
import { DIALOG, SPINNER, settledOn, watchedClaude } from "./claude-code";

const isRequest = (sandbox, name) => sandbox.read(`${sandbox.paths.spool}/${name}`).includes('"PermissionRequest"');

async function heldHooks(sandbox) {
  const { stdout } = await sandbox.run(["ps", "-Aww", "-o", "args="]);
  return stdout.split("\n").filter((line) => line.includes("BECKON_HOLD") && line.includes(sandbox.home)).length;
}

describeAgents(["tmux"], "answering the real Claude Code", () => {
  test("of answers that race, from the terminal or from phones, only one counts", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt, session } = await watchedClaude(sandbox);
    const [phone, other] = [await TlsClient.paired(sandbox), await TlsClient.paired(sandbox)];
    await prompt("Do them all", [
      ...[JOB, "touch raced", "touch twice", "touch next"].map(bash),
      { text: "Finished." },
    ]);

    // The terminal answers first. Its command is still running, and the hook is let go all the same.
    const job = await asks(JOB);
    await claude.shows(DIALOG);
    expect(await heldHooks(sandbox)).toBeGreaterThan(0);
    await claude.choose(DIALOG, "1");
    await sandbox.reaches(id, "working");
    await until("the hook to be released", async () => (await heldHooks(sandbox)) === 0);
    expect(await answer(phone, job, "deny")).toMatchObject({ status: 409, error: { code: "settled" } });
    claude.finishJob();

    // The terminal and the phone answer at the same moment. Whichever wins, the phone is told the truth.
    const raced = await asks("touch raced");
    await claude.takesKeysAt(/touch raced[\s\S]*Do you want to proceed/);
    const [, denial] = await Promise.all([claude.press("1"), answer(phone, raced, "deny")]);
    const twice = await asks("touch twice");
    expect([denial.status, made(sandbox, "raced")]).toBeOneOf([
      [200, false],
      [409, true],
    ]);

    const [yes, no] = await Promise.all([answer(phone, twice, "allow"), answer(other, twice, "deny")]);
    const next = await asks("touch next");
    expect([yes.status, no.status, made(sandbox, "twice")]).toBeOneOf([
      [200, 409, true],
      [409, 200, false],
    ]);

    // A late answer to a settled request does not reach the request that has replaced it.
    expect((await answer(phone, twice, "allow")).status).toBe(409);
    expect((await sandbox.beckon("approve", id, "--request", twice.id)).code).toBe(1);
    expect((await session()).request.id).toBe(next.id);
    await sandbox.output([sandbox.binary, "deny", id, "not", "that"]);
    await claude.shows(settledOn("Finished."));
    expect(made(sandbox, "next")).toBe(false);
  }, 120_000);

  test("across a crash of the daemon, an answer reaches only the request that it was meant for", async () => {
    await using sandbox = new Sandbox();
    const { claude, daemon, asks, prompt, session } = await watchedClaude(sandbox);
    await prompt("Do them all", ["touch kept", "echo >> counted", "echo >> counted", "touch orphan"].map(bash));

    const kept = await asks("touch kept");
    await claude.takesKeysAt(/touch kept[\s\S]*Do you want to proceed/);
    await crash(daemon);
    const second = await sandbox.startDaemon();
    expect((await answer(sandbox, kept, "allow")).status).toBe(200);

    // With no daemon the terminal answers, and the same command asks again. The first hook is then stale.
    const stale = await asks("echo >> counted");
    await claude.takesKeysAt(/echo >> counted[\s\S]*Do you want to proceed/);
    await crash(second);
    await claude.press("1");
    await until("the second request", () => sandbox.spooled().some((name) => isRequest(sandbox, name)));
    await claude.takesKeysAt(DIALOG);
    const third = await sandbox.startDaemon();
    expect((await answer(sandbox, stale, "allow")).status).toBe(409);
    expect(await session()).toMatchObject({ state: "approval", can: expect.not.arrayContaining(["answer"]) });
    await until("the stale hook to go", async () => (await heldHooks(sandbox)) === 0);
    expect(await claude.screen()).not.toMatch(/hook (error|failed)/);
    expect([made(sandbox, "kept"), sandbox.read("shop/counted")]).toEqual([true, "\n"]);
    await claude.press("1");

    await asks("touch orphan");
    const { pid } = await session();
    await crash(third);
    process.kill(pid, "SIGKILL");
    await until("the hook to follow its agent", async () => (await heldHooks(sandbox)) === 0);
    await sandbox.startDaemon();
    expect([made(sandbox, "orphan"), readdirSync(sandbox.paths.held)]).toEqual([false, []]);
  }, 120_000);

  test("a hook that waits for a stopped daemon delays neither the turn nor the agent's exit", async () => {
    await using sandbox = new Sandbox();
    const { claude, daemon, asks, prompt } = await watchedClaude(sandbox);
    await prompt("Make it", [bash("touch alone"), { text: "Made it alone." }]);
    await asks("touch alone");
    daemon.kill();
    await daemon.exited;
    await claude.choose(DIALOG, "1");
    await claude.shows(/Made it alone/);
    await until("its rest", async () => !SPINNER.test(await claude.screen()));
    expect(await claude.screen()).not.toMatch(/hook/i);
    await claude.enter("/exit");
    await until("the hook to go", async () => (await heldHooks(sandbox)) === 0);
  }, 120_000);

  test("always allow grants the rule that was shown", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt } = await watchedClaude(sandbox);
    await prompt("Make it twice", [bash("touch made"), bash("touch made"), { text: "Fine." }]);
    await asks("touch made");
    expect((await sandbox.beckon("request", id)).stdout).toContain("Bash(touch made) in .claude/settings.local.json");
    await sandbox.output([sandbox.binary, "approve", id, "--always"]);
    await claude.shows(settledOn("Fine."));
    expect(JSON.parse(sandbox.read("shop/.claude/settings.local.json")).permissions.allow).toEqual([
      "Bash(touch made)",
    ]);
  }, 120_000);

  test("a question takes free text, and no bare approval", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt } = await watchedClaude(sandbox);
    const options = ["Red", "Green"].map((label) => ({ label, description: label }));
    const question = { questions: [{ question: "Which colour?", header: "Colour", options, multiSelect: false }] };
    await prompt("Ask me", [{ calls: [["AskUserQuestion", question]] }, { text: "Fine." }]);
    await asks("Which colour?");
    expect((await sandbox.beckon("approve", id)).stderr).toContain("needs an answer");
    await sandbox.output([sandbox.binary, "answer", id, "A warm grey"]);
    await claude.shows(settledOn("Fine."));
    expect(claude.model.heard.at(-1)).toContain("A warm grey");
  }, 120_000);

  test("a background subagent's dialog shows in the terminal, and is held only for a phone that is watching", async () => {
    await using sandbox = new Sandbox();
    const { claude, daemon, id, asks, prompt, session } = await watchedClaude(sandbox);
    const phone = await TlsClient.paired(sandbox);
    const delegate = (task) => ({
      calls: [["Agent", { description: "Side task", prompt: task, subagent_type: "general-purpose" }]],
    });
    async function run(name) {
      claude.model.script(`Make ${name}`, [bash(`touch ${name}`), { text: "Made." }]);
      await prompt(`Delegate ${name}`, [delegate(`Make ${name}`), { text: "Delegated." }]);
    }
    async function inTerminal(name) {
      await claude.choose(DIALOG, "1");
      await until("the file", () => made(sandbox, name));
      await sandbox.reaches(id, "done");
    }

    await run("here");
    await inTerminal("here");

    const first = await phone.fetch("/v1/live");
    void first.text().catch(() => {});
    await run("away");
    const away = await asks("touch away");
    await crash(daemon);
    await sandbox.startDaemon();
    const watching = await until("the page to come back", () => phone.fetch("/v1/live").catch(() => null));
    expect((await answer(phone, away, "allow")).status).toBe(200);
    await until("the file", () => made(sandbox, "away"));
    await sandbox.reaches(id, "done");

    await run("back");
    const { id: request } = await asks("touch back");
    await watching.body.cancel();
    await claude.shows(DIALOG);
    expect((await session()).request.id).toBe(request);
    await inTerminal("back");
    const { subagents } = await (await phone.fetch(`/v1/sessions/${id}/conversation`)).json();
    expect(subagents).toMatchObject(Array(3).fill({ label: "Side task", running: false }));
  }, 120_000);
});
