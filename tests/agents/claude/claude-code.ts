import { test } from "bun:test";
import { rmSync } from "node:fs";
import { Tmux } from "../../harness/tmux";
import { until } from "../../harness/wait";
import { Cli } from "../cli";
import { claude as kind } from "../clis/claude";

/** The real Claude Code from npm. */
export class ClaudeCode extends Cli {
  constructor(sandbox, tmux) {
    super(sandbox, tmux, kind);
  }

  launch(...options) {
    rmSync(this.sandbox.path("shop/finished"), { force: true });
    return super.launch(...options);
  }
}

/** Brings Claude Code to its prompt in a hidden pane, with the compiled daemon watching. */
export async function watchedClaude(sandbox, args, env, wrapper) {
  const tmux = new Tmux(sandbox);
  await tmux.open("new-session", "-x", "110", "-y", "50", "sleep", "900");
  const claude = new ClaudeCode(sandbox, tmux);
  await sandbox.output([sandbox.binary, "setup", "claude"]);
  const daemon = await sandbox.startDaemon();
  await claude.launch(args, env, wrapper);
  await claude.shows(READY);
  const { id } = await until("the session", async () =>
    (await sandbox.sessions()).find(({ can }) => can.includes("send")),
  );
  const session = async () => (await sandbox.sessions()).find((found) => found.id === id);
  const asks = (text) =>
    until(`a request about ${text}`, async () => {
      const { request, can } = await session();
      return can.includes("answer") && request.summary.includes(text) && request;
    });
  async function prompt(text, replies) {
    claude.model.script(text, replies);
    await sandbox.output([sandbox.binary, "send", id, text]);
  }
  return { claude, daemon, id, session, asks, prompt };
}

/** A test that is part of the run only with `BECKON_LIVE=all`. */
export function slowTest(name, body) {
  if (process.env.BECKON_LIVE === "all") test(name, body, 240_000);
}

export async function liveRows(sandbox) {
  return (await sandbox.sessions()).filter(({ state }) => state !== "ended");
}

/** The state that each alert so far was about. */
export async function alertsIn(sandbox) {
  return (await sandbox.events("alert")).map(({ state }) => state);
}

export const READY = kind.ready;
export const SPINNER = /esc to interrupt/;
export const DIALOG = /Do you want to proceed\?/;

/** The reply is on the screen, and the spinner has gone. */
export function settledOn(text) {
  return (screen) => screen.includes(text) && !SPINNER.test(screen);
}
