import { test } from "bun:test";
import { describeAgents } from "../../harness/tools";
import { LiveRun } from "./live-run";
import { SCENARIOS } from "./scenarios";

const ALWAYS_LIVE = ["approve", "deny", "early-interrupt", "question", "background-subagents", "killed"];

describeAgents(["tmux"], "the real Claude Code, watched by the compiled daemon", () => {
  const names = process.env.BECKON_LIVE === "all" ? Object.keys(SCENARIOS) : ALWAYS_LIVE;
  test.each(names)(
    "%s",
    async (name) => {
      await using run = new LiveRun();
      await run.start();
      await SCENARIOS[name](run);
    },
    180_000,
  );
});
