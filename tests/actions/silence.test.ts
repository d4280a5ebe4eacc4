import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

async function verdictOnNextWait(sandbox, agent) {
  const verdicts = async () =>
    (await sandbox.json("explain", "one")).steps.filter(({ evidence }) => evidence.includes("alert"));
  const before = (await verdicts()).length;
  await agent.ask();
  return (await until("a verdict", async () => (await verdicts())[before])).evidence;
}

test.each([
  ["mute one", "mute one --off", "no alert: muted"],
  ["mute --project shop", "mute --project shop --off", "no alert: muted"],
  ["mute --project .", "mute --project . --off", "no alert: muted"],
  ["snooze 1h30m", "snooze off", "no alert: snoozed"],
])("`%s` holds alerts back, even after a restart, until `%s`", async (on, off, verdict) => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  await agent.reaches("working");
  await sandbox.json(...on.split(" "));
  await sandbox.beckon("stop");
  await sandbox.startDaemon();
  expect(await verdictOnNextWait(sandbox, agent)).toBe(verdict);
  expect(await sandbox.json(...off.split(" "))).toEqual({ sessions: [], projects: [], snoozedUntil: null });
  expect(await verdictOnNextWait(sandbox, agent)).toBe("alert sent");
});
