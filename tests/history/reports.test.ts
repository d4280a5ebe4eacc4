import { describe, expect, test } from "bun:test";
import { Client } from "../../src/cli/client";
import { HistorySandbox, NOON, reply, said } from "../harness/transcript-rows";

const at = (time) => ({ seconds: (Date.parse(time) - NOON) / 1000 });

test("a day is local, and may have 25 hours", async () => {
  await using sandbox = new HistorySandbox();
  const times = ["2026-10-24T21:59Z", "2026-10-24T22:00Z", "2026-10-25T22:59Z", "2026-10-25T23:00Z"];
  sandbox.claude("a", ...times.map((time, index) => reply(time, 10 ** index, at(time))));
  const days = async (...flags) =>
    (await sandbox.json("usage", ...flags)).rows.map(({ date, output }) => [date, output]);
  const paris = ["--timezone", "Europe/Paris"];
  expect(await days(...paris)).toEqual([
    ["2026-10-24", 1],
    ["2026-10-25", 110],
    ["2026-10-26", 1000],
  ]);
  expect(await days(...paris, "--since", "2026-10-25", "--until", "2026-10-25")).toEqual([["2026-10-25", 110]]);
  expect(await days("--timezone", "Asia/Kathmandu")).toEqual([
    ["2026-10-25", 11],
    ["2026-10-26", 1100],
  ]);
});

describe("weeks and today", () => {
  function writeReplies(sandbox) {
    const times = ["2025-12-28T22:59Z", "2025-12-28T23:00Z", "2026-01-04T22:59Z", new Date().toISOString()];
    sandbox.claude("a", ...times.map((time, index) => reply(`m${index}`, 10 ** index, at(time))));
  }

  test("a week begins on the local Monday", async () => {
    await using sandbox = new HistorySandbox();
    writeReplies(sandbox);
    const { rows } = await sandbox.json("usage", "weekly", "--timezone", "Europe/Paris", "--until", "2026-01-31");
    expect(rows).toMatchObject([
      { week: "2025-12-22", output: 1 },
      { week: "2025-12-29", output: 110 },
    ]);
  });

  test("today is one day, and takes no --since", async () => {
    await using sandbox = new HistorySandbox();
    writeReplies(sandbox);
    expect((await sandbox.json("usage", "today")).rows).toMatchObject([{ output: 1000 }]);
    expect((await sandbox.beckon("usage", "today", "--since", "7d")).code).toBe(2);
  });

  test("the API groups by both", async () => {
    await using sandbox = new HistorySandbox();
    writeReplies(sandbox);
    await sandbox.startDaemon();
    expect((await new Client(sandbox.paths).get("/usage?by=today")).totals.output).toBe(1000);
    expect((await new Client(sandbox.paths).get("/usage?by=weekly")).rows).toHaveLength(3);
  });
});

test("a block opens on the hour, spans sessions, and has a burn rate from its second model call", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m1", 100, at("2026-06-10T12:40Z")), reply("m3", 7, at("2026-06-10T17:01Z")));
  sandbox.claude("b", reply("m2", 500, at("2026-06-10T16:40Z")), reply("m4", 1, at(new Date().toISOString())));
  expect((await sandbox.report("blocks")).rows).toMatchObject([
    { start: "2026-06-10T12:00:00.000Z", output: 600, tokensPerMinute: 2.5, active: false },
    { start: "2026-06-10T17:00:00.000Z", output: 7, tokensPerMinute: null },
    { active: true },
  ]);
});

test("filters narrow a report", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("Hi", 0, { cwd: "/code/docs" }), reply("m1", 1));
  sandbox.claude("b", reply("m2", 10));
  const output = async (...flags) => (await sandbox.json("usage", ...flags)).totals.output;
  expect([
    await output("--project", "docs"),
    await output("--project", "/code"),
    await output("--agent", "codex"),
  ]).toEqual([1, 11, 0]);
});

test.each([[["--since", "2026-02-30"]], [["--timezone", "Mars/Base"]], [["hourly"]], [["--csv", "--json"]]])(
  "usage %p is wrong usage",
  async (flags) => {
    await using sandbox = new HistorySandbox();
    sandbox.claude("a", said("Hi", 0, { cwd: "/code/docs" }), reply("m1", 1));
    sandbox.claude("b", reply("m2", 10));
    expect((await sandbox.beckon("usage", ...flags)).code).toBe(2);
  },
);

test("a CSV cell that a spreadsheet would run stays text", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("Hi", 0, { cwd: '/code/=HYPERLINK("x","y")' }), reply("m1", 1, { model: "@model" }));
  const [, row] = (await sandbox.beckon("usage", "project", "--csv")).stdout.split("\n");
  expect(row).toStartWith(`"'=HYPERLINK(""x"",""y"")",0,1,`);
  expect(row).toEndWith(",'@model");
});
