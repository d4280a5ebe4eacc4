import { expect, test } from "bun:test";
import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { scratchFolder } from "../../tests/harness/sandbox";
import { SEED } from "../../tests/harness/seed";
import { JsonlReader } from "./jsonl";

function following(limits) {
  const folder = scratchFolder();
  const path = join(folder.path, "transcript.jsonl");
  let reader = new JsonlReader(path, null, limits);
  return {
    path,
    faults: [],
    async read() {
      const records = [];
      await reader.read({ record: (record) => records.push(record), fault: (reason) => this.faults.push(reason) });
      return records;
    },
    append(bytes) {
      appendFileSync(path, bytes);
      return this.read();
    },
    restart() {
      reader = new JsonlReader(path, JSON.parse(JSON.stringify(reader.cursor)), limits);
    },
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}

test("the records are the same however the bytes are split, and wherever the reader restarts", async () => {
  const Text = fc.oneof(fc.string({ unit: "grapheme" }), fc.constant("\u2028\u0085日本語🙂"));
  const Records = fc.array(fc.record({ text: Text, ending: fc.constantFrom("\n", "\r\n", "\n\n") }), { minLength: 1 });
  const Writes = fc.array(fc.record({ length: fc.integer({ min: 1, max: 40 }), restart: fc.boolean() }), {
    minLength: 1,
  });
  const property = fc.asyncProperty(
    Records,
    Writes,
    fc.integer({ min: 1, max: 64 }),
    async (records, writes, chunk) => {
      using file = following({ chunk });
      const bytes = Buffer.from(records.map(({ text, ending }) => JSON.stringify({ text }) + ending).join(""));
      const read = [];
      for (let start = 0, step = 0; start < bytes.length; step += 1) {
        const { length, restart } = writes[step % writes.length];
        read.push(...(await file.append(bytes.subarray(start, start + length))));
        if (restart) file.restart();
        start += length;
      }
      expect(read).toEqual(records.map(({ text }) => ({ text })));
      expect(file.faults).toEqual([]);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 300 });
});

test("a file that does not exist yet is read once it does, without its byte-order mark", async () => {
  using file = following();
  expect(await file.read()).toEqual([]);
  expect(await file.append("\ufeff1\n2")).toEqual([1]);
  expect(await file.read()).toEqual([]);
  expect(await file.append("3\n")).toEqual([23]);
});

test("a last record with no newline counts once it is whole, and only once", async () => {
  using file = following();
  expect(await file.append('{"a":{}')).toEqual([]);
  expect(await file.append("}")).toEqual([{ a: {} }]);
  file.restart();
  expect([await file.append("\n1\r2\r"), file.faults]).toEqual([[1, 2], []]);
});

test("a 20 MB line is read whole", async () => {
  using file = following();
  const [big, after] = await file.append(`${JSON.stringify("é".repeat(10_000_000))}\n2\n`);
  expect([big.length, after]).toEqual([10_000_000, 2]);
});

test("a line past the limit and a line that is not JSON are skipped, and stop nothing", async () => {
  using file = following({ line: 100, chunk: 16 });
  expect(await file.append(`1\n"${"x".repeat(200)}`)).toEqual([1]);
  expect(await file.append('"\n{oops\n2\n')).toEqual([2]);
  expect(file.faults).toEqual(["a line is longer than the limit", "a line is not JSON"]);
});

test.each([
  ["truncated", (path) => writeFileSync(path, "7\n"), [7]],
  ["rewritten in place at the same length", (path) => writeFileSync(path, "77\n88\n"), [77, 88]],
  ["rewritten in place and longer", (path) => writeFileSync(path, "777\n888\n9\n"), [777, 888, 9]],
  ["replaced", (path) => writeFileSync(`${path}.new`, "11\n22\n3\n") ?? renameSync(`${path}.new`, path), [11, 22, 3]],
])("a file that was %s is read from its start", async (_how, change, records) => {
  using file = following();
  await file.append("11\n22\n");
  change(file.path);
  expect(await file.read()).toEqual(records);
});

test.each([
  [6, [333]],
  [8, [222, 333]],
])("of a long backlog only the whole lines in the last %d bytes are read", async (backlog, records) => {
  using file = following({ backlog });
  expect(await file.append("111\n222\n333\n")).toEqual(records);
  expect(file.faults).toEqual([]);
});
