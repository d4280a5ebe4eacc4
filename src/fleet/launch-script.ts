import { closeSync, constants, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { AGENTS } from "../agents";
import type { FolderVariable } from "../agents/resume";
import { shellWord } from "../core/text";
import { codeOf, Failure, unlessMissing } from "../system/errors";
import { TERMINAL_VARIABLES } from "../system/hook";
import type { Environment } from "../system/paths";
import { run } from "../system/run";
import { DESKTOP_VARIABLES } from "../terminals/new-window";

const OPEN_MS = 15_000;

/** What the new terminal and its shell set for themselves. */
const OF_THE_TERMINAL =
  /^(_|PWD|OLDPWD|SHLVL|COLUMNS|LINES|TERM|TERM_.*|(KITTY|WEZTERM|ITERM|CMUX|ALACRITTY|GHOSTTY|GNOME_TERMINAL|KONSOLE|VSCODE|ZELLIJ).*|E?UID|PPID|SHELLOPTS|BASH.*)$/;

export interface Program {
  command: string[];
  cwd: string;
  env: Environment;
  /** `env` is the daemon's, and gives way to what the user's shell sets. */
  yielding: boolean;
  /** These outrank both. */
  folders: FolderVariable[];
}

function settingOf({ name, value, usual }: FolderVariable): string {
  return usual ? `[ "\${${name}%/}" = ${shellWord(value)} ] || unset ${name}` : `export ${name}=${shellWord(value)}`;
}

/** An agent that inherits another's marks takes itself for that one's child. */
function scriptFor({ command, cwd, env, yielding, folders }: Program, notes: string): string {
  const childEnvVariables = AGENTS.flatMap((agent) => agent.childEnvVariables ?? []);
  const own = new Set([
    ...childEnvVariables,
    ...TERMINAL_VARIABLES.filter((name) => !DESKTOP_VARIABLES.includes(name)),
  ]);
  const exports = Object.entries(env)
    .filter(([name]) => /^[a-z_]\w*$/i.test(name) && !own.has(name) && !OF_THE_TERMINAL.test(name))
    .map(([name, value = ""]) => `${yielding ? `[ "\${${name}+set}" ] || ` : ""}export ${name}=${shellWord(value)}`);
  // The braces make the shell read all of it before it runs any. After a failure it stays, so that the words can be read.
  return `{
echo $$ >${shellWord(notes)}
unset ${childEnvVariables.join(" ")}
${exports.join("\n")}
${folders.map(settingOf).join("\n")}
PATH=$PATH:${shellWord(env.PATH ?? "")}
trap : INT
cd ${shellWord(cwd)} && ${command.map(shellWord).join(" ")}
status=$?
[ ! -e ${shellWord(notes)} ] || { echo $status >>${shellWord(notes)}; [ $status = 0 ] || sleep 3; }
exit 0
}
`;
}

/**
 * What a new tab runs. The terminal is told only a path, so no prompt is ever quoted for it. That path is a
 * named pipe, so the environment, which holds API keys, reaches neither the disk nor a command line.
 */
export class LaunchScript implements Disposable {
  readonly #pipe: string;
  readonly #notes: string;
  readonly #program: Program;

  constructor(folder: string, program: Program) {
    this.#pipe = join(folder, `launch-${crypto.randomUUID().slice(0, 8)}`);
    this.#notes = `${this.#pipe}.notes`;
    this.#program = program;
  }

  /** Has `open` run the script's command line, and feeds it the script. */
  async start<Opened>(open: (command: string[]) => Promise<Opened>): Promise<Opened> {
    const made = await run(["mkfifo", "-m", "600", this.#pipe]);
    if (made.outcome !== "ok") throw new Failure("failed", made.stderr);
    const { env, yielding } = this.#program;
    const plain = ["/bin/sh", this.#pipe];
    const opened = await open(
      yielding && env.SHELL ? [env.SHELL, "-l", "-i", "-c", `exec ${plain.map(shellWord).join(" ")}`] : plain,
    );
    const deadline = Date.now() + OPEN_MS;
    const pipe = await patiently(deadline, () => openSync(this.#pipe, constants.O_WRONLY | constants.O_NONBLOCK));
    try {
      const bytes = Buffer.from(scriptFor(this.#program, this.#notes));
      for (let sent = 0; sent < bytes.length; ) sent += await patiently(deadline, () => writeSync(pipe, bytes, sent));
    } finally {
      closeSync(pipe);
    }
    return opened;
  }

  /** The shell that runs it, and the program's exit status once it has one. */
  progress(): { pid?: number; status?: number } {
    const [pid, status] = (unlessMissing(() => readFileSync(this.#notes, "utf8"))?.match(/\d+(?=\n)/g) ?? []).map(
      Number,
    );
    return { pid, status };
  }

  [Symbol.dispose](): void {
    for (const path of [this.#pipe, this.#notes]) rmSync(path, { force: true });
  }
}

/** Retries while the pipe has no reader yet, or is full. */
async function patiently<T>(deadline: number, operation: () => T): Promise<T> {
  for (; Date.now() < deadline; await Bun.sleep(20)) {
    try {
      return operation();
    } catch (error) {
      if (codeOf(error) !== "ENXIO" && codeOf(error) !== "EAGAIN") throw error;
    }
  }
  throw new Failure("terminal", "The terminal opened no tab, so nothing was started.");
}
