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
