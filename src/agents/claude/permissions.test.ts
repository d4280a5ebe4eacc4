import { expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../tests/harness/sandbox";
import { responderThrough } from "./permissions";

test.each([
  ["a passage that is there once", "shop/a.txt", "two\nthree", false, { old: 2, new: 2 }],
  ["a passage that is there twice", "shop/a.txt", "one", false, null],
  ["a passage that is not there", "shop/a.txt", "four", false, null],
  ["a file that is missing", "shop/b.txt", "two", false, null],
  ["a file outside the project, for a device", "a.txt", "two", false, null],
  ["a file outside the project, for the owner", "a.txt", "two", true, { old: 2, new: 2 }],
])("the line number of an edit of %s", async (_name, file, old_string, forOwner, start) => {
  using folder = scratchFolder();
  mkdirSync(join(folder.path, "shop"));
  for (const name of ["a.txt", "shop/a.txt"]) writeFileSync(join(folder.path, name), "one\r\ntwo\r\nthree\r\none\r\n");
  const input = { file_path: join(folder.path, file), old_string, new_string: "other" };
  const responder = responderThrough({}, { tool: "Edit", input });
  await responder.prepare(join(folder.path, "shop"));
  expect(responder.detail({ forOwner }).subject.starts).toEqual([start]);
});
