import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../tests/harness/sandbox";
import { jsonlConversation } from "./conversation";

test.each(["\n", "\r\n"])("pages give every entry once and in order, with %j between lines", (newline) => {
  using folder = scratchFolder();
  const path = join(folder.path, "t.jsonl");
  const texts = Array.from({ length: 150 }, (_, index) => `é😀 ${index}`);
  const lines = texts.map((text, index) =>
    JSON.stringify({ text, padding: "x".repeat(index % 50 === 0 ? 600_000 : 5_000) }),
  );
  writeFileSync(path, `\ufeff${lines.join(newline)}${newline}{"text":"half a li`);
  let [seen, before, pages] = [[], undefined, 0];
  for (; before !== null; pages += 1) {
    const page = jsonlConversation(path, before, ({ text }) => ({ entries: [{ role: "user", text, time: null }] }));
    [seen, before] = [[...page.entries.map(({ text }) => text), ...seen], page.before];
  }
  expect([seen, pages]).toEqual([texts, 3]);
});

test("a page of huge edits ends early, and each is cut at a line", () => {
  using folder = scratchFolder();
  const path = join(folder.path, "t.jsonl");
  writeFileSync(path, "{}\n".repeat(60));
  const subject = { kind: "edit", path: "a", diff: Array(30_000).fill("+12345678").join("\n") };
  const page = jsonlConversation(path, undefined, () => ({ entries: [{ role: "call", text: "", subject }] }));
  expect([page.entries.length, page.before]).toEqual([4, 56 * 3]);
  expect(page.entries[0].subject.diff).toEndWith("\n+12345678\n\\ 20000 more lines");
});
