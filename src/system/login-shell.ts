import { join } from "node:path";
import { shellWord } from "../core/text";
import { type Environment, userHome } from "./paths";

const MARK = "beckon-path:";
const VARIABLE_MARK = "beckon-variable:";
/** Start-up files may print anything, and at any length. */
const KEPT_CHARACTERS = 65_536;

export interface ShellView {
  path: string;
  /** The programs that are aliases of a file. */
  aliases: Map<string, string>;
  /** Those of the variables asked for that the shell exports. */
  variables: Environment;
}

/** Asks the user's shell where it finds programs after its start-up files. Returns null if it does not say in time. */
export async function askLoginShell(
  env: Environment,
  programs: string[],
  limitMs: number,
  variables: string[] = [],
): Promise<ShellView | null> {
  const lines = [...variables.map((name) => `"${VARIABLE_MARK}${name}=$${name}"`), `"${MARK}$PATH"`];
  // Another shell prints the PATH, since fish keeps it as a list.
  const script = [
    "echo",
    ...programs.map((program) => `command -v ${shellWord(program)}`),
    `exec /bin/sh -c 'printf "%s\\n" ${lines.join(" ")}'`,
  ].join("; ");
  let timer: Timer | undefined;
  try {
    // With a session of its own, an interactive shell cannot take over the terminal that the daemon runs in.
    const shell = Bun.spawn([env.SHELL || "/bin/sh", "-l", "-i", "-c", script], {
      env,
      cwd: userHome(env),
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const late = new Promise<null>((resolve) => {
      timer = setTimeout(resolve, limitMs, null);
    });
    const view = await Promise.race([viewIn(shell.stdout, env), late]);
    if (!view) process.kill(-shell.pid, "SIGKILL");
    return view;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

/** Reading stops at the answer, since a program that a start-up file left running can hold the pipe open. */
async function viewIn(output: ReadableStream<Uint8Array>, env: Environment): Promise<ShellView | null> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of output) {
    text = text.slice(-KEPT_CHARACTERS) + decoder.decode(chunk, { stream: true });
    const path = new RegExp(`${MARK}(.*)\n`).exec(text)?.[1];
    if (path === undefined) continue;
    const aliases = Array.from(
      text.matchAll(/^(?:alias )?([\w-]+)=['"]?(~|\$HOME)?(\/[^'"\s]+)['"]?$/gm),
      ([, name = "", home, file = ""]) => [name, home ? join(userHome(env), file) : file] as const,
    );
    const variables = Array.from(text.matchAll(new RegExp(`${VARIABLE_MARK}(\\w+)=(.+)`, "g")), (found) =>
      found.slice(1),
    );
    return { path, aliases: new Map(aliases), variables: Object.fromEntries(variables) };
  }
  return null;
}
