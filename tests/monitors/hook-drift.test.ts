import { expect, test } from "bun:test";
import { existsSync, rmSync } from "node:fs";
import { AGENTS } from "../../src/agents";
import { HookDrift } from "../../src/monitors/hook-drift";
import { FakeApp } from "../harness/fake-app";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const SETTINGS = ".claude/settings.json";

async function problemsIn(drift) {
  await drift.check();
  return drift.problems.map(({ agent, text, repairable }) => `${agent} ${repairable} ${text}`);
}

test("every agent's hooks are reported when they go or go stale, until a repair restores them", async () => {
  await using sandbox = new Sandbox();
  const { agents } = await sandbox.json("setup", ...AGENTS.map(({ name }) => name));
  const drift = new HookDrift(sandbox.paths);
  expect(await problemsIn(drift)).toEqual([]);
  for (const { agent, file } of agents) {
    const good = sandbox.read(file);
    for (const [spoil, words] of [
      [() => rmSync(file), "have gone from"],
      [() => sandbox.write(file, good.replace(sandbox.paths.home, "/elsewhere")), "out of date"],
    ]) {
      spoil();
      expect(await problemsIn(drift)).toEqual([expect.stringMatching(`^${agent} true .*${words}`)]);
      expect([await drift.repair(), drift.problems, sandbox.read(file)]).toEqual([[agent], [], good]);
    }
  }
});

test("settings that only the user can mend are reported and left alone", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude");
  const drift = new HookDrift(sandbox.paths);
  for (const text of ["{ broken", `// A comment\n${sandbox.read(SETTINGS)}`]) {
    sandbox.write(SETTINGS, text);
    expect(await problemsIn(drift)).toEqual([expect.stringContaining("claude false")]);
    expect([await drift.repair(), sandbox.read(SETTINGS)]).toEqual([[], text]);
  }
});

test("an agent whose whole folder was deleted is neither reported nor repaired", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude");
  const drift = new HookDrift(sandbox.paths);
  expect(await problemsIn(drift)).toEqual([]);
  rmSync(sandbox.path(".claude"), { recursive: true });
  expect(await problemsIn(drift)).toEqual([]);
  await sandbox.json("setup", "--repair");
  expect(existsSync(sandbox.path(".claude"))).toBe(false);
});

test("no repair puts back hooks that the user removed, until they set them up again", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(SETTINGS, "{}");
  await sandbox.json("setup", "claude");
  await sandbox.json("setup", "claude", "--remove");
  const drift = new HookDrift(sandbox.paths);
  expect([await problemsIn(drift), await drift.repair()]).toEqual([[], []]);
  await sandbox.json("setup", "--repair");
  sandbox.defer(() => sandbox.beckon("stop"));
  expect((await sandbox.beckon("doctor", "--fix")).stdout).toContain("You removed them");
  expect(sandbox.read(SETTINGS)).toBe("{}");

  await sandbox.json("setup", "claude");
  sandbox.write(SETTINGS, "{}");
  expect(await problemsIn(drift)).toHaveLength(1);
});

test.each([
  ["setup --repair", (sandbox) => sandbox.json("setup", "--repair")],
  ["the menu", (_sandbox, app) => app.choose("Repair Hooks")],
])("status warns of wiped hooks in every folder until %s repairs them", async (_way, repair) => {
  await using sandbox = new Sandbox();
  const files = [SETTINGS, "work/settings.json"];
  await sandbox.json("setup", "claude");
  await sandbox.json("setup", "claude", "--folder", sandbox.path("work"));
  await sandbox.startDaemon();
  const app = new FakeApp(sandbox);
  // The hooks are wiped twice, since a repair must not end the watch.
  for (let round = 0; round < 2; round += 1) {
    for (const file of files) sandbox.write(file, { env: { PROVIDER: "other" } });
    await until("both warnings", async () => (await sandbox.json("status")).warnings?.length === 2);
    expect((await sandbox.beckon("status")).stderr).toMatch(/gone from ~\/work\/settings.json.*beckon setup --repair/);
    await repair(sandbox, app);
    expect((await sandbox.json("status")).warnings).toBeUndefined();
    expect(JSON.stringify(await app.view())).not.toContain("Repair");
    for (const file of files)
      expect(JSON.parse(sandbox.read(file))).toMatchObject({ env: { PROVIDER: "other" }, hooks: { Stop: [{}] } });
  }
});

test("a new daemon renews what 0.1.0 wrote, and adds only the hook that is new", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude", "gemini");
  const { Elicitation, Notification, ...kept } = JSON.parse(sandbox.read(SETTINGS)).hooks;
  sandbox.write(SETTINGS, JSON.stringify({ hooks: kept }).replaceAll(sandbox.paths.home, "/old"));
  sandbox.write(".gemini/settings.json", "{}");
  const receipts = JSON.parse(sandbox.read(".beckon/setup.json"));
  sandbox.write(".beckon/setup.json", JSON.stringify(receipts.map(({ version, events, ...rest }) => rest)));
  await sandbox.startDaemon();
  await until("the renewal", () => !sandbox.read(SETTINGS).includes("/old"));
  await until("the warnings", async () => (await sandbox.json("status")).warnings?.length === 2);
  expect(JSON.parse(sandbox.read(SETTINGS)).hooks).toEqual({ ...kept, Elicitation });
  expect(sandbox.read(".gemini/settings.json")).toBe("{}");
});
