import { expect, mock, test } from "bun:test";
import { Failure } from "../system/errors";
import { openDatabase } from "./database";
import { SendIds } from "./send-ids";

const promptWith = (id) => ({ id, session: "claude:walrus", text: "Feed the walrus", action: "send" });

test("a failure is repeated, and after a restart its code is, but none of its words are stored", async () => {
  using database = openDatabase(":memory:");
  const failure = new Failure("refused", "A hook blocked: Feed the walrus");
  const send = mock(() => Promise.reject(failure));
  const ids = new SendIds(database);
  await expect(ids.once(promptWith("walrus"), send)).rejects.toBe(failure);
  await expect(ids.once(promptWith("walrus"), send)).rejects.toBe(failure);
  await expect(new SendIds(database).once(promptWith("walrus"), send)).rejects.toMatchObject({ code: "refused" });
  expect(send).toHaveBeenCalledTimes(1);
  expect(database.serialize().includes("walrus")).toBe(false);
});

test("only the latest 2,000 ids are kept, and none for more than a week", () => {
  using database = openDatabase(":memory:");
  const ids = new SendIds(database);
  const kept = (...numbers) => numbers.map((number) => ids.has(promptWith(String(number))));
  for (let number = 0; number <= 2_000; number += 1) ids.record(promptWith(String(number)), 0);
  expect(kept(0, 1, 2_000)).toEqual([false, true, true]);
  ids.record(promptWith("2001"), 8 * 86_400_000);
  expect(kept(2_000, 2_001)).toEqual([false, true]);
});
