import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { TlsClient } from "../../harness/device";
import { ON_MAC, Sandbox } from "../../harness/sandbox";
import { describeAgents } from "../../harness/tools";
import { until } from "../../harness/wait";
import { JOB } from "../cli";
import { DIALOG, SPINNER, settledOn, watchedClaude } from "./claude-code";

const bash = (command) => ({ calls: [["Bash", { command }]] });
const made = (sandbox, name) => existsSync(sandbox.path("shop", name));
const answer = (client, { id }, decision) => client.post(`/v1/requests/${encodeURIComponent(id)}`, { decision });

const isRequest = (sandbox, name) => sandbox.read(`${sandbox.paths.spool}/${name}`).includes('"PermissionRequest"');

async function crash(daemon) {
  daemon.kill("SIGKILL");
  await daemon.exited;
}

async function heldHooks(sandbox) {
  const { stdout } = await sandbox.run(["ps", "-Aww", "-o", "args="]);
  return stdout.split("\n").filter((line) => line.includes("BECKON_HOLD") && line.includes(sandbox.home)).length;
}

describeAgents(["tmux"], "answering the real Claude Code", () => {
  test("races: terminal and phone, two phones, a replaced request, and a killed daemon", async () => {
    await using sandbox = new Sandbox();
    const { claude, daemon, id, asks, prompt, session } = await watchedClaude(sandbox);
    const [phone, other] = [await TlsClient.paired(sandbox), await TlsClient.paired(sandbox)];
    await prompt(
      "Do them all",
      [
        JOB,
        "touch raced",
        "touch twice",
        "touch next",
        "touch kept",
        "echo >> counted",
        "echo >> counted",
        "touch orphan",
      ].map(bash),
    );

    // The terminal answers first. Its command is still running, and the hook is let go all the same.
    const job = await asks(JOB);
    await claude.shows(DIALOG);
    expect(await heldHooks(sandbox)).toBeGreaterThan(0);
    await claude.choose(DIALOG, "1");
    await sandbox.reaches(id, "working");
    await until("the hook to be released", async () => (await heldHooks(sandbox)) === 0);
    expect(await answer(phone, job, "deny")).toMatchObject({ status: 409, error: { code: "settled" } });
    claude.finishJob();

    // At the same moment. Whichever wins, the phone is told the truth.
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

    expect((await answer(phone, twice, "allow")).status).toBe(409);
    expect((await sandbox.beckon("approve", id, "--request", twice.id)).code).toBe(1);
    expect((await session()).request.id).toBe(next.id);
    await sandbox.output([sandbox.binary, "deny", id, "not", "that"]);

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
    expect([made(sandbox, "next"), made(sandbox, "kept"), sandbox.read("shop/counted")]).toEqual([false, true, "\n"]);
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

  test("always allow grants the rule that was shown, and a question takes free text", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt } = await watchedClaude(sandbox);
    const options = ["Red", "Green"].map((label) => ({ label, description: label }));
    const question = { questions: [{ question: "Which colour?", header: "Colour", options, multiSelect: false }] };
    await prompt("Make it twice", [
      bash("touch made"),
      bash("touch made"),
      { calls: [["AskUserQuestion", question]] },
      { text: "Fine." },
    ]);
    await asks("touch made");
    expect((await sandbox.beckon("request", id)).stdout).toContain("Bash(touch made) in .claude/settings.local.json");
    await sandbox.output([sandbox.binary, "approve", id, "--always"]);
    await asks("Which colour?");
    expect(JSON.parse(sandbox.read("shop/.claude/settings.local.json")).permissions.allow).toEqual([
      "Bash(touch made)",
    ]);
    expect((await sandbox.beckon("approve", id)).stderr).toContain("needs an answer");
    await sandbox.output([sandbox.binary, "answer", id, "A warm grey"]);
    await claude.shows(settledOn("Fine."));
    expect(claude.model.heard.at(-1)).toContain("A warm grey");
  }, 120_000);

  test("a background subagent's dialog shows at the desk, and is held only for a phone that is watching", async () => {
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

    await run("desk");
    await inTerminal("desk");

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

  test("a reply stays words, and is never typed into a draft, a menu or a dialog", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt } = await watchedClaude(sandbox);
    const send = (text) => sandbox.post(`/v1/sessions/${id}/send`, { text });
    for (const text of [
      "!touch bang",
      " \n!touch bang",
      "/clear",
      "exit",
      "ends with \\",
      "a\x1b[201~\r!touch bang",
      "1\n2\n3\n4\n5 é😀",
    ]) {
      expect(await send(text), text).toMatchObject({ status: 200, delivery: "delivered", via: "terminal" });
      await sandbox.reaches(id, "done");
      expect(claude.model.heard.at(-1)).toContain(JSON.stringify(text.split(/[\r\n]/).at(-1)).slice(1, -1));
    }

    for (const draft of ["half a thought", "!"]) {
      await claude.press("-l", draft);
      await claude.shows(draft === "!" ? /^!\s*$/m : /half a thought/);
      expect((await send("touch bang")).error.code).toBe("draft");
      await claude.press(draft === "!" ? "BSpace" : "C-u");
    }
    await claude.type("/model");
    await claude.press("Enter");
    await claude.takesKeysAt(/Select model/);
    expect((await send("hello")).error.code).toBe("dialog_open");
    await claude.press("Escape");

    // An interrupt before the first token puts the prompt back in the box, which must not block the next reply.
    await prompt("Think hard", [{ text: "Too late.", until: new Promise(() => {}) }]);
    await claude.shows(SPINNER);
    await sandbox.output([sandbox.binary, "interrupt", id]);
    expect((await sandbox.beckon("interrupt", id)).stderr).toContain("no turn under way");

    // Replies sent from just before to just after a dialog opens.
    for (const lead of [60, 15, 0, -15, -60, -150]) {
      const gate = Promise.withResolvers();
      const turns = claude.model.turns;
      await prompt(`Race ${lead}!`, [{ ...bash(`touch raced${lead}`), until: gate.promise }]);
      await until("the model to be asked", () => claude.model.turns > turns);
      const [sent] = await Promise.all([
        Bun.sleep(Math.max(0, -lead)).then(() => send("yes")),
        Bun.sleep(Math.max(0, lead)).then(gate.resolve),
      ]);
      expect(sent.delivery ?? sent.error.code).toBeOneOf(["queued", "dialog_open"]);
      const request = await asks(`touch raced${lead}`);
      expect((await send("yes")).error.code).toBe("dialog_open");
      expect((await answer(sandbox, request, "deny")).status).toBe(200);
      await sandbox.reaches(id, "done");
    }
    expect(readdirSync(claude.project).filter((name) => /bang|raced/.test(name))).toEqual([]);
  }, 180_000);

  test("a reply is not typed into the shell behind a suspended agent", async () => {
    await using sandbox = new Sandbox();
    const shell = sandbox.program("in-shell", 'set -m; "$@"; exec sh');
    const { claude, id } = await watchedClaude(sandbox, [], {}, [shell]);
    await claude.press("C-z");
    await claude.shows(/suspended/);
    await until("the shell", async () => /^[$#] *$/m.test(await claude.screen()));
    expect((await sandbox.post(`/v1/sessions/${id}/send`, { text: "touch typed" })).error.code).toBe("background");
    expect(made(sandbox, "typed")).toBe(false);
  });

  test("a terminal that takes no text leaves the agent's inbox, and says so", async () => {
    await using sandbox = new Sandbox();
    const { claude, daemon, id, session } = await watchedClaude(sandbox, [], {}, [
      sandbox.program("inner", ON_MAC ? 'exec script -q /dev/null "$@"' : 'exec script -qc "$*" /dev/null'),
    ]);
    expect(await session()).toMatchObject({
      can: ["focus", "send"],
      cannot: { interrupt: expect.stringContaining("tmux") },
    });
    const { pid } = await session();
    sandbox.defer(() => process.kill(pid, "SIGKILL"));
    await crash(daemon);
    await sandbox.startDaemon();
    const sent = await sandbox.json("send", id, "Carry on");
    expect(sent).toMatchObject({ via: "agent", note: expect.stringContaining("teammate") });
    await until("the model to hear it", () => claude.model.heard.at(-1)?.includes("Carry on"));
  });
});
