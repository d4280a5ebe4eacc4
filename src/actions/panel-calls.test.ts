import { expect, test } from "bun:test";
import { PanelCalls } from "./panel-calls";

test("a call that the app never answers is given up, and leaves the view", async () => {
  const calls = new PanelCalls(5);
  expect(await calls.open("view=phone")).toBe(false);
  expect(calls.current()).toBeUndefined();
});

test("a later call replaces an earlier one, whose answer then counts for nothing", async () => {
  const calls = new PanelCalls();
  const first = calls.open("view=phone");
  const { id } = calls.current();
  const second = calls.open("view=settings");
  expect(await first).toBe(true);
  calls.answer(id, true);
  expect(calls.current().place).toBe("view=settings");
  calls.answer(calls.current().id, false);
  expect(await second).toBe(false);
});
