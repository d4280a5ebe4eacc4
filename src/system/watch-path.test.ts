import { expect, test } from "bun:test";
import { appendFileSync, mkdirSync, rmSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "../../tests/harness/sandbox";
import { until } from "../../tests/harness/wait";
import { readTextFile } from "./text-file";
import { watchPath } from "./watch-path";

const refuse = () => {
  throw new Error("no watchers left");
};

test.each([
  ["a watcher", watch],
  ["polling, where watching fails", refuse],
])(
  "with %s, a file is followed from before its folder exists until after that is replaced",
  async (_how, watchFolder) => {
    using folder = scratchFolder();
    const path = join(folder.path, "a/b/file");
    let seen = null;
    const watching = watchPath(path, () => (seen = readTextFile(path)?.text), {
      highestFolder: folder.path,
      watchFolder,
    });
    for (const round of ["first", "second"]) {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, round);
      await until("the new file", () => seen === round);
      appendFileSync(path, "!");
      await until("the append", () => seen === `${round}!`);
      rmSync(join(folder.path, "a"), { recursive: true });
    }
    watching.close();
    expect(seen).toStartWith("second");
  },
);

test("the last write of a quick burst is never missed", async () => {
  using folder = scratchFolder();
  const path = join(folder.path, "file");
  let seen = null;
  const watching = watchPath(path, () => (seen = readTextFile(path)?.text));
  for (let round = 1; round <= 20; round += 1) {
    await Bun.spawn(["sh", "-c", '{ printf a; cat /dev/null; echo b | cat; printf c; } >>"$0"', path]).exited;
    await until("the whole burst", () => seen === "ab\nc".repeat(round));
  }
  watching.close();
  expect(seen).toHaveLength(80);
});
