import { expect, test } from "bun:test";
import { HUNK, PLACED_EDIT } from "../../../tests/harness/conversations";
import { patchSubject } from "./call-subjects";
import { comparingWithin, editOf, editOfUnified, hunksBetween, shortened } from "./diffs";

const rows = (length) => Array.from({ length }, (_, index) => `row ${index + 1}\n`).join("");
const TWO_HUNKS = editOf("a", hunksBetween(rows(40), rows(40).replace("row 10\n", "").replace("row 30", "thirty")));

test("each hunk starts at its own line of each file", () => {
  expect(TWO_HUNKS.starts).toEqual([
    { old: 7, new: 7 },
    { old: 27, new: 26 },
  ]);
});

test("a cut diff ends at a line, counts the rest, and keeps the starts of its own hunks", () => {
  const { diff, starts } = shortened(TWO_HUNKS, TWO_HUNKS.diff.indexOf("@@") + 5);
  expect(diff).toEndWith(" row 13\n\\ 9 more lines");
  expect(starts).toEqual([{ old: 7, new: 7 }]);
});

test("once a page's time is spent, texts are shown whole", () => {
  const compare = comparingWithin(1);
  compare(rows(20_000), rows(20_000).toUpperCase());
  expect(compare("a\nb\n", "a\nc\n")).toMatchObject([{ text: "-a\n-b\n+a\n+c" }]);
});

test("the headers of a unified diff of several files are not taken for changed lines", () => {
  const file = (path, hunk) => `Index: ${path}\n=====\n--- ${path}\n+++ ${path}\n${hunk}\n`;
  expect(editOfUnified("a, b", file("/a", HUNK) + file("/b", "@@ -0,0 +1,1 @@\n+hi\n"))).toMatchObject({
    diff: `@ update /a\n${PLACED_EDIT.diff}\n@ add /b\n+hi`,
    starts: [
      { old: 19, new: 19 },
      { old: 1, new: 1 },
    ],
  });
});

test("a patch may move and delete files", () => {
  const patch =
    "*** Delete File: a\n*** Update File: b\n*** Move to: c\n@@ class A\n-x\n\n+y\n@@\n+z\n*** End of File\n";
  expect(patchSubject(`*** Begin Patch\n${patch}*** End Patch`)).toMatchObject({
    diff: "@ delete a\n@ update b, moved to c\n-x\n \n+y\n@@\n+z",
    starts: [null, null],
  });
});
