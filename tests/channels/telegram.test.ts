import { expect, test } from "bun:test";
import { CLIS } from "../agents/clis";
import { Run } from "../agents/run";
import { Sandbox } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";
import { Telegram } from "./services";

const STRANGER = 666;

/** Starts the agent, and gives a bot that its owner has paired with. */
async function launchWithBot(run) {
  await run.prepare();
  await run.launch();
  const bot = new Telegram(run.sandbox);
  await bot.add("--details");
  const message = (text) => until(`a message with ${text}`, () => bot.received.find((one) => one.text.includes(text)));
  return { bot, message };
}

const calls = (call) => ({ calls: [call] });

test("a stranger's commands get no answer, even with the pairing code", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const bot = new Telegram(sandbox);
  await bot.add("--details");
  await bot.say(`/start ${bot.code}`, { from: STRANGER });
  await bot.say("/status", { from: STRANGER });
  expect(bot.said).toHaveLength(1);
});

describeAgents(["tmux"], "Telegram, with the real Claude Code", () => {
  test("a button answers its own request, and a stranger's press or a late one does nothing", async () => {
    await using run = new Run(CLIS[0]);
    const { bot, message } = await launchWithBot(run);
    await run.type("Make two", [
      calls(run.kind.shell("touch first")),
      calls(run.kind.shell("touch second")),
      { text: "Made one." },
    ]);
    const first = await message("touch first");
    await bot.press(first, "Approve", STRANGER);
    await bot.say("/status");
    expect([bot.said.at(-1), run.made("first")]).toEqual([expect.stringContaining("shop needs approval"), false]);
    await bot.press(first, "Approve");
    const second = await message("touch second");
    await bot.press(first, "Approve");
    await bot.press(second, "Deny");
    expect(bot.toasts).toEqual([
      "This bot is not yours.",
      "Approved.",
      expect.stringContaining("no longer open"),
      "Denied.",
    ]);
    expect([run.made("first"), run.made("second")]).toEqual([true, false]);
    await until("the edits", () => bot.edits.length === 2);
    expect(bot.edits[0]).toMatch(/Settled.*touch first/s);

    await until("the turn to end", async () => ["done", "idle"].includes((await run.session()).state));
    await bot.say("Yes", { replyTo: first });
    expect(bot.said.at(-1)).toContain("moved on");
  }, 120_000);

  test("a reply to a message reaches its session, and a button answers a question", async () => {
    await using run = new Run(CLIS[0]);
    const { bot, message } = await launchWithBot(run);
    await run.type("Make one", [{ text: "Made one." }]);
    run.cli.model.script("Paint it", [
      calls(run.kind.question("Which colour?", ["Red", "Green"])),
      { text: "Painted." },
    ]);
    await bot.say("Paint it", { replyTo: await message("Made one.") });
    await bot.press(await message("Which colour?"), "Green");
    await message("Painted.");
    expect(run.cli.model.heard.at(-1)).toContain("Green");
  }, 120_000);
});
