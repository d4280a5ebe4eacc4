import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { HistorySandbox } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const notices = async (sandbox) => (await sandbox.events("alert")).flatMap(({ notice }) => notice?.kind ?? []);

const ORIGINAL = `{\n  // mine\n  "statusLine": { "type": "command", "command": "wc -l | tr -d ' ' # lines" }\n}\n`;

async function setUpStatusLine(sandbox) {
  sandbox.write(".claude/settings.json", ORIGINAL);
  await sandbox.json("setup", "claude", "--status-line");
}

/** Runs the status line with two readings, and checks each time that the user's own command gives the output. */
async function reportTwice(sandbox, resetsInSeconds) {
  await setUpStatusLine(sandbox);
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  const { command } = Bun.JSONC.parse(sandbox.read(".claude/settings.json")).statusLine;
  const resets_at = Math.ceil(Date.now() / 1000) + resetsInSeconds;
  for (const used_percentage of [91, 92]) {
    const context_window = { used_percentage, context_window_size: 200_000 };
    const input = JSON.stringify({
      session_id: "a",
      context_window,
      rate_limits: { five_hour: { used_percentage, resets_at } },
    });
    expect(await sandbox.output(["sh", "-c", command], { input })).toBe("1");
    await until("the reading", async () => (await agent.session())?.context?.percent === used_percentage);
  }
}

test("the status line brings the plan limit and the context, and still runs the user's own", async () => {
  await using sandbox = new HistorySandbox();
  await reportTwice(sandbox, 3_600);
  expect((await sandbox.json("limits")).limits).toMatchObject([{ agent: "claude", minutes: 300, usedPercent: 92 }]);
});

test("the status line's readings give each kind of notice once", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.configure({ notices: { contextPercent: 80, limitPercent: 90, limitReset: true } });
  await reportTwice(sandbox, 4);
  await until("the reset", async () => (await notices(sandbox)).includes("reset"));
  const kinds = await notices(sandbox);
  expect(kinds).toContain("context");
  expect(kinds).toEqual([...new Set(kinds)]);
});

test("removal gives back the user's status line byte for byte", async () => {
  await using sandbox = new HistorySandbox();
  await setUpStatusLine(sandbox);
  await sandbox.json("setup", "--remove");
  expect(sandbox.read(".claude/settings.json")).toBe(ORIGINAL);
});
