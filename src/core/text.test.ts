import { expect, test } from "bun:test";
import { oneLine } from "./text";

test.each([
  [" plain ~ text ", "plain ~ text"],
  ["two  spaces", "two spaces"],
  ["a\tb\nc", "a b c"],
  ["a\x1fb\x7f", "ab"],
  ["\x1b[31mred", "red"],
  ["caf\u00e9\u202e", "caf\u00e9"],
  ["a title that is too long", "a title that is…"],
])("one line of %j is %j", (text, line) => {
  expect(oneLine(text, 16)).toBe(line);
});
