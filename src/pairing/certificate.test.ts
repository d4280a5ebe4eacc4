import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/harness/sandbox";
import { ownIdentity, usersIdentity } from "./certificate";

test.each([
  ["CRLF", (pem) => pem.replaceAll("\n", "\r\n")],
  ["CR", (pem) => pem.replaceAll("\n", "\r")],
  ["UTF-16", (pem) => Buffer.from(`\ufeff${pem}`, "utf16le")],
])("a certificate saved with %s is the same certificate", async (_, saved) => {
  using folder = scratchFolder();
  const file = join(folder.path, "both.pem");
  const { fingerprint } = await ownIdentity(file, ["localhost"]);
  writeFileSync(file, saved(readFileSync(file, "utf8")));
  expect(usersIdentity(file, file).fingerprint).toBe(fingerprint);
});
