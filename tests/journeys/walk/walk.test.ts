import { expect, test } from "bun:test";
import { SEED } from "../../harness/seed";
import { describeAgents } from "../../harness/tools";
import { Walk } from "./walk";

const STEP_COUNT = 12;

describeAgents(["tmux"], "a short random walk", () => {
  test.each(["claude", "codex"])(
    "%s: the state follows the screen, each wait alerts once, and no reply goes astray",
    async (variant) => {
      await using walk = new Walk(variant, SEED);
      await walk.start();
      while (walk.number < STEP_COUNT) await walk.step();
      expect(new Set(walk.taken.map(({ name }) => name)).size).toBeGreaterThan(3);
    },
    300_000,
  );
});
