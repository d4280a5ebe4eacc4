import { Failure } from "./errors";
import { type RunResult, run } from "./run";

const GIT_MS = 60_000;

/** These override the settings through which a repository could make git run a program. */
const SAFE_SETTINGS: [string, string][] = [
  ["core.fsmonitor", "false"],
  ["core.hooksPath", "/dev/null"],
  ["protocol.allow", "never"],
  ["core.quotePath", "false"],
  ["submodule.recurse", "false"],
  ["log.showSignature", "false"],
];

export interface Git {
  root: string;
  try(...args: string[]): Promise<RunResult>;
  /** Returns git's standard output, or throws with git's own error. */
  output(...args: string[]): Promise<string>;
}

/** Returns a way to run git in the repository around `folder`. No program that the repository configures can run. */
export async function openGit(folder: string): Promise<Git> {
  const settings = [...SAFE_SETTINGS];
  let root = folder;
  const attempt = (...args: string[]): Promise<RunResult> => {
    const pairs = settings.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]);
    const own = {
      GIT_CONFIG_COUNT: String(settings.length),
      GIT_OPTIONAL_LOCKS: "0",
      GIT_NO_LAZY_FETCH: "1",
      GIT_ALLOW_PROTOCOL: "",
      GIT_DIR: undefined,
      GIT_WORK_TREE: undefined,
      GIT_LITERAL_PATHSPECS: undefined,
    };
    return run(["git", "-C", root, ...args], { env: { ...own, ...Object.fromEntries(pairs) }, limitMs: GIT_MS });
  };
  const output = async (...args: string[]): Promise<string> => {
    const { outcome, stdout, stderr } = await attempt(...args);
    if (outcome === "ok") return stdout;
    const lastLine = stderr.split("\n").at(-1) ?? "";
    throw new Failure("git", `git: ${lastLine.replace(/^(fatal|error): /, "")}`);
  };

  root = (await output("rev-parse", "--show-toplevel")).replace(/\n$/, "");
  // The repository's filters are switched off, and the user's own, such as Git LFS's, stay. Each key follows its scope.
  const filters = (
    await attempt("config", "-z", "--show-scope", "--name-only", "--get-regexp", "^filter\\.")
  ).stdout.split("\0");
  for (const [index, key] of filters.entries()) {
    if (/^(local|worktree)$/.test(filters[index - 1] ?? ""))
      settings.push([key, key.endsWith(".required") ? "false" : ""]);
  }
  return { root, try: attempt, output };
}
