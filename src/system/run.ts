import { join } from "node:path";
import { type Environment, userHome } from "./paths";
import { isProtected } from "./project-folders";

const DEFAULT_LIMIT_MS = 2_000;

export interface RunOptions {
  input?: string;
  env?: Environment;
  limitMs?: number;
}

export interface RunResult {
  outcome: "ok" | "failed" | "missing" | "timeout";
  /** The program's exit status, if it has one. */
  code?: number;
  stdout: string;
  stderr: string;
}

/** Runs a program with no shell and a time limit. It never throws. */
export type Run = (command: string[], options?: RunOptions) => Promise<RunResult>;

/** A login service starts with a bare PATH, so the usual places are searched as well. */
export function findProgram(name: string, env: Environment = process.env): string | null {
  const usual = ["/opt/homebrew/bin", "/usr/local/bin", join(userHome(env), ".local/bin"), "/usr/bin", "/bin"];
  const folders = [...(env.PATH ?? "").split(":"), ...usual].filter((folder) => folder.startsWith("/"));
  // A look into a protected folder can hang behind a privacy prompt, so those come last.
  const ordered = [...folders.filter((folder) => !isProtected(folder)), ...folders.filter(isProtected)];
  return Bun.which(name, { PATH: ordered.join(":") });
}

export const run: Run = async ([name = "", ...args], { input, env, limitMs = DEFAULT_LIMIT_MS } = {}) => {
  const program = findProgram(name);
  if (!program) return { outcome: "missing", stdout: "", stderr: `${name} is not installed` };
  let timer: Timer | undefined;
  try {
    const child = Bun.spawn([program, ...args], {
      env: { ...process.env, ...env },
      stdin: input === undefined ? "ignore" : Buffer.from(input),
      stdout: "pipe",
      stderr: "pipe",
    });
    // The race also covers a grandchild that keeps the pipes open.
    const finished = await Promise.race([
      Promise.all([child.exited, new Response(child.stdout).text(), new Response(child.stderr).text()]),
      new Promise<null>((resolve) => {
        timer = setTimeout(resolve, limitMs, null);
      }),
    ]);
    if (!finished) {
      child.kill("SIGKILL");
      return { outcome: "timeout", stdout: "", stderr: `${name} did not answer in time` };
    }
    const [code, stdout, stderr] = finished;
    return { outcome: code === 0 ? "ok" : "failed", code, stdout, stderr: stderr.trim() };
  } catch (error) {
    return { outcome: "failed", stdout: "", stderr: String(error) };
  } finally {
    clearTimeout(timer);
  }
};

/** Returns the command line that runs this program again, compiled or from source. */
export function selfCommand(): string[] {
  return Bun.main.startsWith("/$bunfs/") ? [process.execPath] : [process.execPath, Bun.main];
}
