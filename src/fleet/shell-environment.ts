import { AGENTS } from "../agents";
import { askLoginShell } from "../system/login-shell";
import type { Environment } from "../system/paths";

const LIMIT_MS = 5_000;
const FRESH_MS = 60_000;

/**
 * Returns a function that gives what a command needs to find agents as it would in the user's shell. A login service
 * has neither the PATH that start-up files build, nor the variables that move an agent's config folder.
 */
export function shellEnvironment(env: Environment): () => Promise<Environment> {
  let latest: { at: number; answer: Promise<Environment> } | undefined;
  let known: Environment = {};

  async function ask(): Promise<Environment> {
    const view = await askLoginShell(env, [], LIMIT_MS, folderVariables(env));
    if (view) known = { ...view.variables, PATH: [env.PATH, view.path].filter(Boolean).join(":") };
    return known;
  }

  return () => {
    if (!latest || Date.now() - latest.at > FRESH_MS) latest = { at: Date.now(), answer: ask() };
    return latest.answer;
  };
}

/** Lists the variables that agents read to find their folders. Asking for no others keeps API keys out of the daemon. */
function folderVariables({ HOME }: Environment): string[] {
  const names = new Set<string>();
  const noting = new Proxy<Environment>(
    {},
    {
      get(_target, name: string) {
        if (name === "HOME") return HOME;
        names.add(name);
        return undefined;
      },
    },
  );
  for (const agent of AGENTS) agent.configFolder(noting);
  return [...names];
}
