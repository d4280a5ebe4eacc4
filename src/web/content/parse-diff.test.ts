import { expect, test } from "bun:test";
import { fileOfPatch, filesOfEdit } from "./parse-diff";

const brief = ({ hunks }) => hunks.map((lines) => lines.map(({ kind, number, text }) => `${number} ${kind} ${text}`));

test("lines are numbered from each hunk's start, and not at all where that is unknown", () => {
  const [file] = filesOfEdit({
    path: "a.ts",
    diff: " one\n-two\n+2\n+3\n four\n@@\n-x",
    starts: [{ old: 7, new: 9 }, null],
  });
  expect(brief(file)).toEqual([
    ["9 same one", "8 removed two", "10 added 2", "11 added 3", "12 same four"],
    ["null removed x"],
  ]);
  expect(file).toMatchObject({ path: "a.ts", change: null, added: 2, removed: 2 });
});

test("an edit of several files gives each its own name, change and starts", () => {
  const diff = "@ add new.ts\n+a\n@ update old.ts, moved to moved.ts\n@ delete gone.ts\n-b";
  const files = filesOfEdit({
    path: "all",
    diff,
    starts: [
      { old: 1, new: 1 },
      { old: 4, new: 4 },
    ],
  });
  expect(files.map(({ path, change }) => [path, change])).toEqual([
    ["new.ts", "new file"],
    ["old.ts", "moved to moved.ts"],
    ["gone.ts", "deleted"],
  ]);
  expect(brief(files[2])).toEqual([["4 removed b"]]);
});

test("content that looks like a header stays content, and a line of no known kind is still shown", () => {
  const [file, ...others] = filesOfEdit({ path: "a.md", diff: "+@ delete b.ts\n+@@\n?odd\n\\ 40 more lines" });
  expect([brief(file), others]).toEqual([
    [["null added @ delete b.ts", "null added @@", "null note ?odd", "null note 40 more lines"]],
    [],
  ]);
});

test("Windows line ends are dropped only where every line has one", () => {
  const texts = (diff) => filesOfEdit({ path: "a", diff })[0].hunks[0].map(({ text }) => text);
  expect(texts("-a\r\n+b\r")).toEqual(["a", "b"]);
  expect(texts("-a\n+a\r")).toEqual(["a", "a\r"]);
});

test("git's patch gives its numbers, and its header says what happened to the file", () => {
  const header = "diff --git a/a b/b\nrename from a\nrename to b\n--- a/a\n+++ b/b\n";
  const file = fileOfPatch({
    path: "b",
    diff: `${header}@@ -3 +3,2 @@ function f()\n-x\n+y\n+z\n@@ -20,1 +21,1 @@\n-- p\n++ q\n`,
  });
  expect(file.change).toBe("moved from a");
  expect(brief(file)).toEqual([
    ["3 removed x", "3 added y", "4 added z"],
    ["20 removed - p", "21 added + q"],
  ]);
  const binary = fileOfPatch({
    path: "p.png",
    diff: "diff --git a/p.png b/p.png\nnew file mode 100644\nBinary files differ\n",
  });
  expect(binary).toMatchObject({ change: "new file, binary", hunks: [] });
});
