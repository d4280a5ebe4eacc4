import { expect, test } from "bun:test";
import { versionOf } from "./peek";

test("a blinking bullet leaves a screen's version alone, and a moved choice changes it", () => {
  const screen = (bullet, [yes, no]) => `${bullet} Bash(touch a)\n ${yes} 1. Yes\n ${no} 2. No`;
  expect(versionOf(screen("●", "● "))).toBe(versionOf(screen(" ", "● ")));
  expect(versionOf(screen("●", "● "))).not.toBe(versionOf(screen("●", " ●")));
});
