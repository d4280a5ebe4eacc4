import { expect, test } from "bun:test";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";
import { aRun, found, storedBytes } from "./sample-run";

test.each([[["run"]], [["--project", "shop"]]])("forget %p is for good", async (args) => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  sandbox.claude("other", said("Keep me", 0, { cwd: "/code/docs" }), reply("m9", 7));
  await found(sandbox, "crash");
  expect(storedBytes(sandbox)).toContain("foo-bar");
  await sandbox.json("forget", ...args);
  await sandbox.json("reindex");
  expect(await found(sandbox, "crash")).toEqual([]);
  expect(await sandbox.outputs()).toEqual({ other: 7 });
  expect(storedBytes(sandbox)).not.toContain("foo-bar");
});

test.each([
  ["NFD", "NFC", "café"],
  ["NFC", "NFD", "/code/café"],
])("a folder in %s is filtered and excluded when it is typed in %s as %s", async (onDisk, typed, name) => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("accent", said("Brew", 0, { cwd: "/code/café".normalize(onDisk) }), reply("m8", 5));
  sandbox.claude("plain", said("Keep me", 0, { cwd: "/code/cafe" }), reply("m9", 7));
  expect((await sandbox.json("usage", "--project", name.normalize(typed))).totals.output).toBe(5);
  sandbox.configure({ history: { exclude: [name.normalize(typed)] } });
  expect(await sandbox.outputs()).toEqual({ plain: 7 });
});

/** Sets the `history` settings, and gives whether search finds the run and how many output tokens are counted. */
async function seenWith(sandbox, history) {
  sandbox.configure({ history });
  const searched = await sandbox.beckon("search", "crash");
  return [searched.stdout.includes("foo-bar"), (await sandbox.json("usage")).totals.output];
}

test("the settings can exclude a project, and take that back", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  expect(await seenWith(sandbox, { exclude: ["shop"] })).toEqual([false, 0]);
  expect(storedBytes(sandbox)).not.toContain("foo-bar");
  expect(await seenWith(sandbox, {})).toEqual([true, 1003]);
});

test("the settings can turn stored text off, and take that back", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  expect(await seenWith(sandbox, {})).toEqual([true, 1003]);
  expect(await seenWith(sandbox, { text: false })).toEqual([false, 1003]);
  expect(storedBytes(sandbox)).not.toContain("foo-bar");
  expect(await seenWith(sandbox, {})).toEqual([true, 1003]);
});
