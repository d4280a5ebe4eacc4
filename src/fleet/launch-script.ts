import { closeSync, constants, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { AGENTS } from "../agents";
import type { FolderVariable } from "../agents/resume";
import { shellWord } from "../core/text";
import { codeOf, Failure, unlessMissing } from "../system/errors";
import type { Environment } from "../system/paths";
import { run } from "../system/run";
import { isSetByTerminal } from "../terminals/new-tab";

const OPEN_MS = 15_000;

export interface Program {
  command: string[];
  cwd: string;
  env: Environment;
  /** `env` is only the daemon's, so the script runs in the user's login shell, whose variables take precedence. */
  usesLoginShell: boolean;
  /** These variables override both `env` and the login shell's. */
  folders: FolderVariable[];
}

function folderStatement({ name, value, usual }: FolderVariable): string {
  return usual ? `[ "\${${name}%/}" = ${shellWord(value)} ] || unset ${name}` : `export ${name}=${shellWord(value)}`;
}

/** The script writes its shell's pid to `progressFile`, and later the program's exit status. */
function scriptFor({ command, cwd, env, usesLoginShell, folders }: Program, progressFile: string): string {
  // An agent that inherits these from another agent takes itself for that one's child.
  const childEnvVariables = AGENTS.flatMap((agent) => agent.childEnvVariables ?? []);
  const exports = Object.entries(env)
    .filter(([name]) => /^[a-z_]\w*$/i.test(name) && !childEnvVariables.includes(name) && !isSetByTerminal(name))
    .map(([name, value = ""]) => {
      const statement = `export ${name}=${shellWord(value)}`;
      return usesLoginShell ? `[ "\${${name}+set}" ] || ${statement}` : statement;
    });
  const progress = shellWord(progressFile);
  // The braces make the shell read the whole script before it runs any of it.
  // After a failure the script sleeps, so that Beckon can read the error from the screen.
  return `{
echo $$ >${progress}
unset ${childEnvVariables.join(" ")}
${exports.join("\n")}
${folders.map(folderStatement).join("\n")}
PATH=$PATH:${shellWord(env.PATH ?? "")}
trap : INT
cd ${shellWord(cwd)} && ${command.map(shellWord).join(" ")}
status=$?
[ ! -e ${progress} ] || { echo $status >>${progress}; [ $status = 0 ] || sleep 3; }
exit 0
}
`;
}

/**
 * The script that a new tab runs. The terminal is told only a path, so no prompt is ever quoted for it. That path
 * is a named pipe, so the environment, which holds API keys, reaches neither the disk nor a command line.
 */
export class LaunchScript implements Disposable {
  readonly #pipe: string;
  readonly #progressFile: string;
  readonly #program: Program;

  constructor(folder: string, program: Program) {
    this.#pipe = join(folder, `launch-${crypto.randomUUID().slice(0, 8)}`);
    this.#progressFile = `${this.#pipe}.notes`;
    this.#program = program;
  }

  /** Gives `open` the command that reads the script from the pipe, and then writes the script into the pipe. */
  async start<Opened>(open: (command: string[]) => Promise<Opened>): Promise<Opened> {
    const made = await run(["mkfifo", "-m", "600", this.#pipe]);
    if (made.outcome !== "ok") throw new Failure("failed", made.stderr);
    const { env, usesLoginShell } = this.#program;
    const plain = ["/bin/sh", this.#pipe];
    const opened = await open(
      usesLoginShell && env.SHELL ? [env.SHELL, "-l", "-i", "-c", `exec ${plain.map(shellWord).join(" ")}`] : plain,
    );
    const deadline = Date.now() + OPEN_MS;
    const pipe = await retryOnPipe(deadline, () => openSync(this.#pipe, constants.O_WRONLY | constants.O_NONBLOCK));
    try {
      const bytes = Buffer.from(scriptFor(this.#program, this.#progressFile));
      for (let sent = 0; sent < bytes.length; ) sent += await retryOnPipe(deadline, () => writeSync(pipe, bytes, sent));
    } finally {
      closeSync(pipe);
    }
    return opened;
  }

  /** Returns the pid of the shell that runs the script, and the program's exit status, as each becomes known. */
  progress(): { pid?: number; status?: number } {
    const text = unlessMissing(() => readFileSync(this.#progressFile, "utf8")) ?? "";
    const [pid, status] = (text.match(/\d+(?=\n)/g) ?? []).map(Number);
    return { pid, status };
  }

  [Symbol.dispose](): void {
    for (const path of [this.#pipe, this.#progressFile]) rmSync(path, { force: true });
  }
}

/** Retries while the pipe has no reader yet, or is full. */
async function retryOnPipe<T>(deadline: number, operation: () => T): Promise<T> {
  for (; Date.now() < deadline; await Bun.sleep(20)) {
    try {
      return operation();
    } catch (error) {
      if (codeOf(error) !== "ENXIO" && codeOf(error) !== "EAGAIN") throw error;
    }
  }
  throw new Failure("terminal", "The terminal opened no tab, so nothing was started.");
}
