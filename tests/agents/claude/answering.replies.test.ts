import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { ON_MAC, Sandbox } from "../../harness/sandbox";
import { describeAgents } from "../../harness/tools";
import { until } from "../../harness/wait";
import { answer, bash, crash, made } from "./answering";
import { SPINNER, watchedClaude } from "./claude-code";

const sender = (sandbox, id) => (text) => sandbox.post(`/v1/sessions/${id}/send`, { text });
/** Lists the files that would exist if a reply had run as a command or had approved one. */
const strayFiles = (claude) => readdirSync(claude.project).filter((name) => /bang|raced/.test(name));

describeAgents(["tmux"], "replying to the real Claude Code", () => {
  test("a reply that looks like a command reaches the model as words", async () => {
    await using sandbox = new Sandbox();
    const { claude, id } = await watchedClaude(sandbox);
    const send = sender(sandbox, id);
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
    expect(strayFiles(claude)).toEqual([]);
  }, 120_000);

  test("a reply is not typed into a draft or a menu", async () => {
    await using sandbox = new Sandbox();
    const { claude, id } = await watchedClaude(sandbox);
    const send = sender(sandbox, id);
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
    await claude.shows((screen) => !screen.includes("Select model"));
    expect(strayFiles(claude)).toEqual([]);
  }, 120_000);

  test("a reply is not typed into a dialog, however close to its opening it is sent", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, asks, prompt } = await watchedClaude(sandbox);
    const send = sender(sandbox, id);
    // An interrupt before the first token puts the prompt back in the box, which must not block the next reply.
    await prompt("Think hard", [{ text: "Too late.", until: new Promise(() => {}) }]);
    await claude.shows(SPINNER);
    await sandbox.output([sandbox.binary, "interrupt", id]);
    expect((await sandbox.beckon("interrupt", id)).stderr).toContain("no turn under way");

    // The replies are sent from just before to just after a dialog opens.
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
    expect(strayFiles(claude)).toEqual([]);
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

  test("where the terminal takes no text, a reply goes to the agent's inbox, and Beckon says so", async () => {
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
