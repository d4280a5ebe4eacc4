import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { openBytes, sealIn } from "../../src/history/lines";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

const model = "own-model";

/** It has one reply of Claude Code's, `m` with 70 tokens in session `a`, and 5 tokens of Codex's in `b`. */
async function firstRelease() {
  const home = new HistorySandbox();
  mkdirSync(home.paths.home);
  const archive = join(import.meta.dir, "../compat/data/0.1.0.tar.gz");
  await home.output(["tar", "-xzf", archive, "--no-same-owner", "-C", home.paths.home]);
  return home;
}

test("0.1.0's totals are corrected where a transcript remains, and kept where it is gone", async () => {
  await using home = await firstRelease();
  const iterations = [{ type: "advisor_message", model, output_tokens: 4_000 }];
  const rows = [
    said("Hi"),
    reply("m", 30, { model }),
    said("More", 2),
    reply("m", { output_tokens: 70, iterations }, { model, seconds: 3 }),
  ];
  const path = home.claude("a", ...rows);
  {
    // The index takes this for the file that it has read to the end, and in which it saw one reply.
    using database = new Database(home.paths.usage);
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
  expect(await home.outputs()).toEqual({ a: 4_100, b: 5 });
});

test("a late copy of a request that only 0.1.0 saw counts once", async () => {
  await using home = await firstRelease();
  expect(await home.outputs()).toEqual({ a: 70, b: 5 });
  home.claude("resumed", said("Hi"), reply("m", 70, { model }), said("On", 8), reply("m", 200, { model, seconds: 9 }));
  expect(await home.outputs()).toEqual({ a: 70, b: 5, resumed: 200 });
  await home.json("reindex");
  expect(await home.outputs()).toEqual({ a: 70, b: 5, resumed: 200 });
});
