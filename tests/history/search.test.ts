import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { HistorySandbox } from "../harness/transcript-rows";
import { aRun, found } from "./sample-run";

describe("search, after the transcript is gone", () => {
  let sandbox;
  beforeAll(async () => {
    sandbox = new HistorySandbox();
    const path = aRun(sandbox);
    await found(sandbox, "crash");
    rmSync(path);
  }, 90_000);
  afterAll(() => sandbox[Symbol.asyncDispose]());

  test.each(["foo-bar", '"foo-bar', "登录", "src/auth/token.ts", "--watch=false", "CAFE", "&&", "$?", '"opens again"'])(
    "%p finds the session",
    async (query) => {
      expect((await found(sandbox, "--", query)).map(({ session }) => session)).toEqual(["claude:run"]);
    },
  );

  test.each(["crash NOT", "text:crash", "页登", "*", "'; DROP TABLE entries; --", '"again opens"'])(
    "%p is taken as plain text, and finds nothing",
    async (query) => {
      expect(await found(sandbox, "--", query)).toEqual([]);
    },
  );

  test("a result has a snippet and the command that resumes its session", async () => {
    expect(await found(sandbox, "crash")).toMatchObject([
      { snippet: expect.stringContaining("foo-bar"), resume: "cd /code/shop && claude --resume run" },
    ]);
  });

  test.each([
    ["--in", "replies"],
    ["--agent", "codex"],
    ["--project", "docs"],
    ["--since", "2026-06-11"],
  ])("%s %s leaves out what does not match", async (flag, value) => {
    expect(await found(sandbox, "crash", flag, value)).toEqual([]);
  });
});
