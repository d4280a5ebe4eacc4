import { expect, test } from "bun:test";
import { screenLines } from "../../core/screen";
import { typing } from "./typing";

const RULE = `\x1b[38;5;2m${"─".repeat(40)}\x1b[39m`;
const box = (...lines) => ["❯ an earlier prompt", RULE, ...lines, RULE, "  ? for shortcuts"].join("\n");

test.each([
  ["an empty box", box("❯\u00a0\x1b[7m \x1b[0m"), ""],
  ["a dim suggestion under the cursor", box("❯ \x1b[7mr\x1b[0;2mun the tests\x1b[0m"), ""],
  ["a name that fills the upper rule", box("❯ ").replace(RULE, " Fix the flaky test… (Branch) ─"), ""],
  ["a name that leaves little of it", box("❯ run").replace(RULE, "─── checkout ─"), "run"],
  ["the transcript view", box("❯ ").replace("? for", "Showing detailed transcript · ? for"), null],
  ["a draft with the cursor at its start", box("❯ \x1b[7mr\x1b[0mun"), "run"],
  ["a draft in a colour whose code has a 2", box("❯ \x1b[38;2;2;2;2mrun"), "run"],
  ["a draft that starts on its second line", box("❯ ", "  later"), "later"],
  ["shell mode", box("! "), "!"],
  ["a dialog", [RULE, " Do you want to proceed?", " ❯ 1. Yes"].join("\n"), null],
  ["a shell", "$ ", null],
])("%s", (_case, screen, draft) => {
  expect(typing.draftOn(screenLines(screen, { typedOnly: true }))).toBe(draft);
});
