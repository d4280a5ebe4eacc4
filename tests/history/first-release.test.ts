import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { openBytes, sealIn } from "../../src/history/lines";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

const model = "own-model";

/** The old index has one reply of Claude Code's, `m` with 70 tokens in session `a`, and 5 tokens of Codex's in `b`. */
async function firstRelease() {
  const sandbox = new HistorySandbox();
  mkdirSync(sandbox.paths.home);
  const archive = join(import.meta.dir, "../compat/data/0.1.0.tar.gz");
  await sandbox.output(["tar", "-xzf", archive, "--no-same-owner", "-C", sandbox.paths.home]);
  return sandbox;
}

test("0.1.0's totals are corrected where a transcript remains, and kept where it is gone", async () => {
  await using sandbox = await firstRelease();
  const iterations = [{ type: "advisor_message", model, output_tokens: 4_000 }];
  const rows = [
    said("Hi"),
    reply("m", 30, { model }),
    said("More", 2),
    reply("m", { output_tokens: 70, iterations }, { model, seconds: 3 }),
  ];
  const path = sandbox.claude("a", ...rows);
  {
    // The index takes this for the file that it has read to the end, and in which it saw one reply.
    using database = new Database(sandbox.paths.usage);
    using bytes = openBytes(path);
    const { size, lastModified } = Bun.file(path);
    const { id } = database
      .query("UPDATE files SET path = ?, stamp = ? WHERE agent = 'claude' RETURNING id")
      .get(path, `${size} ${lastModified}`);
    database.run("UPDATE progress SET progress = json_set(progress, '$.offset', ?, '$.seal', ?) WHERE file = ?", [
      size,
      sealIn(bytes, size),
      id,
    ]);
  }
  expect(await sandbox.outputs()).toEqual({ a: 4_100, b: 5 });
});

test("a late copy of a usage record that only 0.1.0 saw counts once", async () => {
  await using sandbox = await firstRelease();
  expect(await sandbox.outputs()).toEqual({ a: 70, b: 5 });
  sandbox.claude(
    "resumed",
    said("Hi"),
    reply("m", 70, { model }),
    said("On", 8),
    reply("m", 200, { model, seconds: 9 }),
  );
  expect(await sandbox.outputs()).toEqual({ a: 70, b: 5, resumed: 200 });
  await sandbox.json("reindex");
  expect(await sandbox.outputs()).toEqual({ a: 70, b: 5, resumed: 200 });
});
