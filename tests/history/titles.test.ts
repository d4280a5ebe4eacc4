// Titles and names in history and in search, and how a result leads to its match.
import { expect, test } from "bun:test";
import { openDatabase } from "../../src/store/database";
import { TestLedger } from "../harness/ledger";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";
import { found, storedBytes } from "./sample-run";

function withTitledSession() {
  const sandbox = new HistorySandbox();
  const content = [{ type: "text", text: "## Found\n\nThe **toggle** is in [a file](src/theme.ts)." }];
  sandbox.claude("a", said("# Make it `easy` on the eyes"), reply("m", 1, { content }));
  sandbox.claude("b", said("Go"), { type: "ai-title", aiTitle: "Add dark mode to the café", sessionId: "b" });
  return sandbox;
}

/** Changes the daemon's database as a daemon would. */
function inLedger(sandbox, change) {
  using database = openDatabase(sandbox.paths.database);
  change(new TestLedger(database));
}

test("a title is found by the rules for entries, and within the filters", async () => {
  await using sandbox = withTitledSession();
  expect(await found(sandbox, "dar", "CAFE")).toMatchObject([
    { session: "claude:b", entry: null, matches: 0, snippet: "Add dark mode to the café" },
  ]);
  for (const args of [["ark"], ["dark", "--in", "prompts"], ["dark", "--agent", "pi"], ["dark", "--since", "2026-07"]])
    expect([args, await found(sandbox, ...args)]).toEqual([args, []]);
});

test("a result has no Markdown, marks its match on a terminal, and says how to open at it", async () => {
  await using sandbox = withTitledSession();
  const [result] = await found(sandbox, "toggle");
  expect(result).toMatchObject({ title: "Make it easy on the eyes", snippet: "Found: The toggle is in a file." });
  expect((await found(sandbox, "theme"))[0].snippet).toContain("src/theme.ts");
  expect(await found(sandbox, "eyes")).toMatchObject([{ entry: expect.any(String), matches: 1 }]);
  const printed = (env) => sandbox.output([sandbox.binary, "search", "toggle"], { env });
  expect(await printed({})).toContain(`The toggle is in a file.\n  beckon show claude:a --at ${result.entry}\n`);
  expect(await printed({ FORCE_COLOR: "1" })).toContain("The \x1b[1;33mtoggle\x1b[0m is");
  expect((await sandbox.json("show", "a", "--at", result.entry, "-n", "1")).entries).toMatchObject([
    { id: result.entry },
  ]);
});

test("the user's name is shown and found until it is cleared, and outlasts the daemon's record", async () => {
  await using sandbox = withTitledSession();
  await found(sandbox, "dark");
  const name = (alias) => inLedger(sandbox, (ledger) => ledger.describe("claude:b", { alias }, "user"));
  name("Night owl");
  expect(await found(sandbox, "dark")).toMatchObject([{ title: "Night owl", snippet: "Add dark mode to the café" }]);
  name("");
  expect(await found(sandbox, "owl")).toEqual([]);
  name("Night owl");
  expect(await found(sandbox, "owl")).toMatchObject([{ session: "claude:b", entry: null }]);
  using database = openDatabase(sandbox.paths.database);
  database.run("DELETE FROM sessions");
  expect((await sandbox.json("history")).sessions.map(({ title }) => title)).toContain("Night owl");
  expect((await sandbox.json("show", "night owl")).session.session).toBe("claude:b");
});

test.each([
  ["forgetting", (sandbox) => sandbox.json("forget", "b")],
  ["an exclusion", (sandbox) => sandbox.configure({ history: { exclude: ["shop"] } })],
  ["history.text", (sandbox) => sandbox.configure({ history: { text: false } })],
])("%s erases a name", async (_, erase) => {
  await using sandbox = withTitledSession();
  await found(sandbox, "dark");
  inLedger(sandbox, (ledger) => {
    ledger.work("claude:b", { project: "shop", alias: "Night owl" });
    ledger.tell("claude:b", { kind: "declared", state: "ended" });
  });
  expect(await found(sandbox, "owl")).toHaveLength(1);
  await erase(sandbox);
  expect(JSON.stringify(await sandbox.json("history"))).not.toContain("owl");
  expect(storedBytes(sandbox)).not.toContain("Night owl");
});
