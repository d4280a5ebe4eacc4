import { expect, test } from "bun:test";
import { violations } from "./check-imports";

test.each([
  ["src/watch/a.ts", 'import { a } from "../store/ledger"; import fs from "node:fs";', []],
  ["src/core/a.ts", 'import fs from "node:fs";', ["may not import node:fs"]],
  ["src/store/a.ts", 'import type { A } from "../watch/sink";', ["may not import src/watch/sink"]],
  ["src/alerts/a.ts", 'await import("../api");', ["may not import src/api"]],
  ["src/web/a.ts", 'import type { A } from "../api/input";', ["may not import src/api/input"]],
  ["src/api/a.ts", 'const a = "https://example.com" && agent === "claude";', ["may name claude"]],
  ["src/api/a.ts", "/** Claude Code does this. */\nconst a = 1; // So does Claude.", []],
  ["src/agents/claude/a.ts", 'const name = "claude";', []],
  ["src/misc/a.ts", "", ["has no import rule"]],
])("%s with %p", (file, source, expected) => {
  expect(violations(file, source, ["claude"])).toEqual(expected.map(expect.stringContaining));
});
