import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { SEED } from "../../../tests/harness/seed";
import { highlightHunk, highlightLines } from "./highlight";
import { filesOfEdit } from "./parse-diff";

const textOf = (spans) => spans.map(({ text }) => text).join("");
const hunkOf = (diff) => filesOfEdit({ path: "a.ts", diff })[0].hunks[0];
const changedIn = (diff) =>
  highlightHunk(hunkOf(diff), "ts").map((spans) => textOf(spans.filter(({ changed }) => changed)));

test("a command's programs get a colour of their own", () => {
  expect(highlightLines(["ls && git push"], "bash")[0]).toContainEqual({ text: "git", kind: "function" });
});

test("a comment of several lines is coloured on each", () => {
  expect(highlightLines(["/* a", "b */"], "ts")).toEqual([
    [{ text: "/* a", kind: "comment" }],
    [{ text: "b */", kind: "comment" }],
  ]);
});

test.each(["", "no-such-language", "constructor", "extend"])("code in the language %p stays plain", (language) => {
  expect(highlightLines(["let a"], language)).toEqual([[{ text: "let a" }]]);
});

test("colouring never changes the text of a line", () => {
  const piece = fc.constantFrom(..."'\"`$(){}<>&#/*\\ \t=-a1", "&amp;", "👩‍💻", "汉", "\u00a0", "<<EOF", "if");
  const lines = fc.array(fc.string({ unit: piece }), { minLength: 1, maxLength: 5 });
  const keepsText = (texts, language) => {
    const hunk = texts.map((text, index) => ({ kind: ["removed", "added", "same"][index % 3], text, number: null }));
    expect(highlightHunk(hunk, language).map(textOf)).toEqual(texts);
  };
  fc.assert(fc.property(lines, fc.constantFrom("bash", "tsx", "html", "py"), keepsText), { seed: SEED });
});

test("changed words are marked between the lines that are alike", () => {
  const diff = "-return round(amount * 100);\n+const digits = 2;\n+return round(amount * digits);";
  expect(changedIn(diff)).toEqual(["100", "", "digits"]);
});

test("lines with nothing in common have no marked words", () => {
  expect(changedIn("-import fs from 'fs';\n+export const limit = 5")).toEqual(["", ""]);
});
