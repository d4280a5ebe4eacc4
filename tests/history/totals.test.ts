import { expect, test } from "bun:test";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { relative } from "node:path";
import * as fc from "fast-check";
import { scratchFolder } from "../harness/sandbox";
import { SEED as seed } from "../harness/seed";
import { HistorySandbox } from "../harness/transcript-rows";
import { CCUSAGE } from "./ccusage";
import { generate } from "./generate";

test("any order, split or repetition of reads gives the generator's totals", async () => {
  using source = scratchFolder();
  const { files, totals } = generate(source.path, { bytes: 900_000, fileBytes: 20_000, seed: 5 });
  const contents = files.map((path) => [relative(source.path, path), readFileSync(path)]);
  // Each step writes some files up to some byte, which may be short of where they were, and then reads.
  const cut = fc.tuple(fc.nat(files.length - 1), fc.double({ min: 0, max: 1.3, noNaN: true }));
  const property = fc.asyncProperty(
    fc.array(fc.array(cut, { minLength: 10, maxLength: 40 }), { maxLength: 6 }),
    async (steps) => {
      await using sandbox = new HistorySandbox();
      for (const cuts of steps) {
        for (const [[name, bytes], share] of cuts.map(([file, share]) => [contents[file], share]))
          sandbox.write(name, bytes.subarray(0, Math.floor(share * bytes.length)));
        await sandbox.totals();
      }
      for (const [name, bytes] of contents) sandbox.write(name, bytes);
      expect(await sandbox.totals()).toMatchObject(totals.all);
    },
  );
  await fc.assert(property, { seed, numRuns: 25, endOnFailure: true });
});

test("totals and cost equal ccusage's", async () => {
  await using sandbox = new HistorySandbox();
  generate(sandbox.home, { bytes: 6e6, fileBytes: 100_000 });
  chmodSync(CCUSAGE, 0o755);
  const { totals: theirs } = JSON.parse(await sandbox.output([CCUSAGE, "daily", "--json", "--offline"]));
  const { totals } = await sandbox.json("usage");
  expect([totals.input, totals.output, totals.cacheWrite, totals.cacheRead]).toEqual([
    theirs.inputTokens,
    theirs.outputTokens,
    theirs.cacheCreationTokens,
    theirs.cacheReadTokens,
  ]);
  expect(totals.cost).toBeCloseTo(theirs.totalCost, 6);
});

test("killing the indexers, then deleting transcripts and reindexing, loses and doubles nothing", async () => {
  await using sandbox = new HistorySandbox();
  const { files, totals } = generate(sandbox.home, { bytes: 60e6, fileBytes: 200_000 });
  const delays = await fc.sample(fc.integer({ min: 30, max: 700 }), { seed, numRuns: 12 });
  const killAfter = async (ms, ...args) => {
    const child = sandbox.spawn([sandbox.binary, ...args]);
    await Promise.race([Bun.sleep(ms), child.exited]);
    child.kill("SIGKILL");
    await child.exited;
  };
  for (const ms of delays.slice(0, 6)) await Promise.all([killAfter(ms / 2, "usage"), killAfter(2 * ms, "history")]);
  const state = async () => [
    await sandbox.json("usage", "session"),
    await sandbox.json("search", "npm", "-n", "5"),
    await sandbox.json("history", "-n", "999"),
  ];
  const whole = await state();
  expect(whole[0].totals).toMatchObject(totals.all);

  for (const path of files.filter((_, index) => index % 2)) rmSync(path);
  for (const ms of delays.slice(6, 9)) await killAfter(ms, "reindex");
  expect((await sandbox.json("usage")).totals).toMatchObject(totals.all);
  await sandbox.json("reindex");
  expect(await state()).toEqual(whole);
});
