import { expect, test } from "bun:test";
import { endsOf } from "./ends";

test("a short command is shown whole", () => {
  expect(endsOf("a\nb\nc")).toEqual({ start: "a\nb\nc", gap: null, end: "" });
});

test("a command of many lines shows two at each end", () => {
  expect(endsOf("1\n2\n3\n4\n5\n6\n7")).toEqual({ start: "1\n2", gap: "3 more lines", end: "6\n7" });
});

test.each([
  ["one long line", `${"echo ok && ".repeat(50)}git push --force`],
  ["blank lines after it", `${"echo ok\n".repeat(9)}git push --force${"\n".repeat(90)}`],
  ["spaces before it", `ls;${" ".repeat(900)}git push --force`],
  ["blank lines before it", `ls${"\n".repeat(60)}git push --force`],
])("the last part is in a short preview, despite %s", (_, command) => {
  const { start, end } = endsOf(command);
  expect(start + end).toEndWith("git push --force");
  expect((start + end).length).toBeLessThan(200);
  expect(`${start}\n${end}`.split("\n").length).toBeLessThan(6);
});

test("no character is cut in two", () => {
  const { start, end } = endsOf(`x${"🚀".repeat(400)}y`);
  expect([start.isWellFormed(), end.isWellFormed()]).toEqual([true, true]);
});
