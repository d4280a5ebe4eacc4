import { constants } from "node:os";
import type { State } from "../../core/model/session";
import { shellWord, shortDuration } from "../../core/text";
import { codeOf, messageOf } from "../../system/errors";
import { systemProcesses } from "../../system/system-processes";
import { Client } from "../client";
import { warn } from "../output";

const FORWARDED = ["SIGHUP", "SIGTERM", "SIGUSR1", "SIGUSR2"] as const;
/** A terminal sends these to the command as well, which must not get them twice. */
const TYPED = ["SIGINT", "SIGQUIT"] as const;
const REPORT_MS = 2_000;
const RESULT_SECONDS = 3_600;

export async function run(command: string[], options: { name?: string }): Promise<void> {
  const startedAt = Date.now();
  const title = options.name ?? command.map(shellWord).join(" ");
  const about = { agent: "run", session: crypto.randomUUID().slice(0, 8), title, cwd: process.cwd() };
  // The command runs and ends the same whether or not Beckon hears of it.
  const report = (state: State, more: object): Promise<unknown> =>
    new Client().post("/notify", { ...about, state, ...more }, REPORT_MS).catch(() => {});

  const child = start(command);
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  for (const signal of TYPED) {
    process.on(signal, () => {
      if (!isInForeground()) child.kill(signal);
    });
  }
  await Promise.all([report("working", { pid: process.pid, message: title }), child.exited]);

  const { signalCode } = child;
  const message = describeExit(child, shortDuration(Date.now() - startedAt));
  await report(finalState(child), { message, pid: await shellPid(), expires: RESULT_SECONDS });
  if (typeof signalCode === "string") {
    process.removeAllListeners(signalCode);
    process.kill(process.pid, signalCode);
  }
  process.exit(await child.exited);
}

function describeExit({ exitCode, signalCode }: Bun.Subprocess, took: string): string {
  if (exitCode === 0) return `Finished in ${took}.`;
  return signalCode ? `Ended by ${signalCode} after ${took}.` : `Exited with ${exitCode} after ${took}.`;
}

function finalState({ exitCode, signalCode }: Bun.Subprocess): State {
  const stoppedByUser = signalCode === "SIGINT" || exitCode === 128 + constants.signals.SIGINT;
  if (stoppedByUser) return "ended";
  return exitCode === 0 ? "done" : "error";
}

/** If the command cannot be started, this process exits with the status that a shell would give. */
function start(command: string[]): Bun.Subprocess {
  try {
    return Bun.spawn(command, { stdio: ["inherit", "inherit", "inherit"] });
  } catch (error) {
    const missing = codeOf(error) === "ENOENT";
    warn(`Cannot run ${command[0]}: ${missing ? "there is no such program" : messageOf(error)}.`);
    return process.exit(missing ? 127 : 126);
  }
}

function isInForeground(): boolean {
  return Bun.spawnSync(["ps", "-o", "stat=", "-p", String(process.pid)]).stdout.includes("+");
}

/** The result outlives this process. The terminal's shell stands in for it, so that a click still finds the tab. */
async function shellPid(): Promise<number | null> {
  const [self, ...ancestors] = await systemProcesses().lineage(process.pid);
  if (!self?.tty) return null;
  return ancestors.findLast(({ tty }) => tty === self.tty)?.pid ?? null;
}
