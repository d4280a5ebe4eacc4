import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AGENTS } from "../../agents";
import type { SessionList } from "../../core/model/replies";
import { shellWord } from "../../core/text";
import { hookLine } from "../../system/hook";
import { type Paths, pathsFor } from "../../system/paths";
import { pollUntil } from "../../system/poll";
import { selfCommand } from "../../system/run";
import { DESKTOP_VARIABLES } from "../../terminals/new-window";
import { Client } from "../client";
import { startDaemon, stopDaemon } from "../daemon-process";
import { type Step, stepList } from "../next-steps";
import { currentScreen, type JsonOption, print, printJson } from "../output";
import { sessionTable } from "../session-table";
import { untilInterrupted } from "../signals";

const APPLIED_MS = 5_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const DAY_SECONDS = 86_400;

const FURTHER_STEPS: Step[] = [
  ["demo --open", "see these in the page, with their alerts"],
  ["demo --top", "see these in the dashboard"],
];

export async function run(options: JsonOption & { keep?: boolean; open?: boolean; top?: boolean }): Promise<void> {
  const keep = options.keep || options.open;
  const interrupted = new Promise((resolve) => untilInterrupted().addEventListener("abort", resolve));
  await using cleanup = new AsyncDisposableStack();
  const home = mkdtempSync(join(tmpdir(), "beckon-demo-"));
  cleanup.defer(() => rmSync(home, { recursive: true, force: true }));

  // With a home of its own and no agent's variables, this daemon cannot find a real session.
  const desktop = Object.fromEntries(["PATH", "LANG", ...DESKTOP_VARIABLES].map((name) => [name, process.env[name]]));
  const env = { ...desktop, HOME: home, BECKON_HOME: home };
  const paths = pathsFor(env);
  await startDaemon(paths, env);
  cleanup.defer(async () => {
    await stopDaemon(paths);
  });
  const client = new Client(paths);
  if (!keep) await client.post("/snooze", { seconds: DAY_SECONDS });
  await client.post("/welcome", { done: true });

  await playSamples(paths);
  const list = await client.get<SessionList>("/sessions");
  if (options.json) printJson(list);
  else
    print(
      `Sample sessions. No agent ran, and your own data is untouched.\n\n${sessionTable(list.sessions, currentScreen(), Date.now())}`,
    );

  if (options.open) await runInDemo(paths, "open", { quietly: options.json });
  if (options.top) return await runInDemo(paths, "top");
  if (!keep) return options.json ? undefined : print(`\n${stepList(FURTHER_STEPS)}`);
  if (!options.json) {
    print(`\nUntil you press Ctrl-C, commands reach this demo with BECKON_HOME set:`);
    for (const command of ["open", "top", `explain ${list.sessions[0]?.project}`])
      print(`  BECKON_HOME=${shellWord(home)} beckon ${command}`);
  }
  // The timer keeps the process alive until the signal comes.
  await Promise.race([interrupted, Bun.sleep(LONGEST_TIMER_MS)]);
}

/** Runs another command against the demo's daemon, in this terminal. */
async function runInDemo({ home }: Paths, command: string, { quietly = false } = {}): Promise<void> {
  process.exitCode = await Bun.spawn([...selfCommand(), command], {
    env: { ...process.env, BECKON_HOME: home },
    stdio: ["inherit", quietly ? "ignore" : "inherit", "inherit"],
  }).exited;
}

/** Sends each sample through the installed hook line, as its agent would. This process stands in for the agents. */
async function playSamples(paths: Paths): Promise<void> {
  for (const agent of AGENTS) {
    for (const payload of agent.samples?.flat() ?? []) {
      const stdin = Buffer.from(JSON.stringify(payload));
      await Bun.spawn(["/bin/sh", "-c", hookLine(paths, agent)], { stdin, env: { PATH: process.env.PATH } }).exited;
    }
  }
  await pollUntil(APPLIED_MS, () => readdirSync(paths.spool).length === 0, 5);
}
