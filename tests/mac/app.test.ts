import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SOURCE } from "../../scripts/macos/build-app";
import { Sandbox, scratchFolder } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { APP_PROGRAMS, appExecutable } from "./app";
import { coverageEnv, linesNotRun } from "./app-suites/coverage";
import { oneCopy, selfTest, supervision } from "./app-suites/lifecycle";
import { pillAndMenu } from "./app-suites/menu";
import { delivery, permission } from "./app-suites/notifications";
import { panel } from "./app-suites/panel";
import { reopening } from "./app-suites/reopen";

test("Info.plist gives a reason for each place that macOS guards", () => {
  const plist = readFileSync(join(SOURCE, "Info.plist"), "utf8");
  const reasons = plist.matchAll(/<key>NS(\w+)UsageDescription<\/key><string>Beckon .+\.<\/string>/g);
  expect(Array.from(reasons, ([, place]) => place).sort()).toEqual([
    "AppleEvents",
    "DesktopFolder",
    "DocumentsFolder",
    "DownloadsFolder",
    "FileProviderDomain",
    "LocalNetwork",
    "NetworkVolumes",
    "RemovableVolumes",
  ]);
});

// The suites share this file so that the last test can count the lines that they ran between them.
describeWith([...APP_PROGRAMS, "llvm-cov-19", "tmux", "zbarimg"], "the menu bar app", () => {
  let counts;
  beforeAll(() => {
    counts = scratchFolder();
    return appExecutable();
  });
  afterAll(() => counts[Symbol.dispose]());

  /** With zombies, a message to an object that was freed ends the app. */
  const newSandbox = () =>
    new Sandbox({ mac: true, env: { ...coverageEnv(counts.path), NSZombieEnabled: "YES", CRASH_ON_ZOMBIE: "YES" } });

  describe("self-test", () => selfTest(newSandbox));
  describe("one copy", () => oneCopy(newSandbox));
  describe("supervision", () => supervision(newSandbox));
  describe("pill and menu", () => pillAndMenu(newSandbox));
  describe("panel", () => panel(newSandbox));
  describe("permission", () => permission(newSandbox));
  describe("notifications", () => delivery(newSandbox));
  describe("reopening", () => reopening(newSandbox));

  test("every line of it has run", async () => {
    expect(await linesNotRun(counts.path)).toEqual([]);
  });
});
