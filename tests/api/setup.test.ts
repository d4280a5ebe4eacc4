import { expect, test } from "bun:test";
import { Sandbox } from "../harness/sandbox";

const claudeIn = ({ agents }) => agents.find(({ name }) => name === "claude");

test("an agent is found, set up and removed where the user's shell keeps it", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".profile", 'echo Hello; export CLAUDE_CONFIG_DIR="$HOME/my claude"\n');
  const file = sandbox.write("my claude/settings.json", "{}");
  await sandbox.startDaemon();
  const before = claudeIn(await (await sandbox.api("/v1/agents")).json());
  expect(before).toMatchObject({ installed: true, setUp: false, file, change: null });
  const after = claudeIn(await sandbox.post("/v1/agents/claude", { setUp: true }));
  expect(after).toMatchObject({ setUp: true, change: expect.stringContaining("hooks to ~/my claude/settings.json") });
  expect(claudeIn(await sandbox.post("/v1/agents/claude", { setUp: false })).setUp).toBe(false);
  expect(sandbox.read(file)).toBe("{}");

  sandbox.write(file, "{");
  expect((await sandbox.post("/v1/agents/claude", { setUp: true })).error.message).toContain("not valid JSON");
  expect((await sandbox.post("/v1/agents/--remove", { setUp: true })).status).toBe(404);
});

test("doctor's fixes apply, except for one that would restart the daemon", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".claude/settings.json", "{}");
  const daemon = await sandbox.startDaemon();
  sandbox.write(sandbox.paths.text, "This is no database. ".repeat(500));
  const named = ({ findings }, name) => findings.find((finding) => finding.name === name);
  const before = await (await sandbox.api("/v1/doctor")).json();
  expect(named(before, "Claude Code hooks")).toMatchObject({ status: "failure", fixable: true });
  expect(named(before, "Database")).toMatchObject({ status: "failure", fixable: false });
  const after = await sandbox.post("/v1/doctor/fix");
  expect(named(after, "Claude Code hooks").status).toBe("ok");
  expect(named(after, "Daemon").detail).toContain(String(daemon.pid));
});
