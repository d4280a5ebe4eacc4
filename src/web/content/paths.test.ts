import { expect, test } from "bun:test";
import { relativePath, withShortPaths } from "./paths";

test.each([
  ["/work/shop/src/a.ts", "src/a.ts"],
  ["/work/shop-secret/a.ts", "/work/shop-secret/a.ts"],
  ["/work/shop/../.ssh/config", "/work/shop/../.ssh/config"],
])("%s is shown as %s", (path, shown) => {
  expect(relativePath(path, "/work/shop")).toBe(shown);
});

test.each([
  ["Read: /work/shop/packages/billing/src/modules/invoices/stripe.ts", "Read: …/invoices/stripe.ts"],
  ["Read: /work/shop/src/money/a.ts", "Read: src/money/a.ts"],
  [
    "Fetch: https://example.com/a/rather/long/path/to/a/page",
    "Fetch: https://example.com/a/rather/long/path/to/a/page",
  ],
])("the preview %p keeps its file's name", (line, shown) => {
  expect(withShortPaths(line, "/work/shop")).toBe(shown);
});
