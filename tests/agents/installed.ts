import { join } from "node:path";

export const PLATFORM = `${process.platform}-${process.arch}`;
export const MADE_UP_KEY = "sk-ant-made-up-for-beckon-tests-0000000000";

/** A file of the agents that this folder's package.json pins. */
export function installed(pattern) {
  const [path] = new Bun.Glob(pattern).scanSync({ cwd: join(import.meta.dir, "node_modules"), absolute: true });
  if (!path) throw new Error(`${pattern} is not installed. Run ./scripts/test.`);
  return path;
}

export const NODE = join(import.meta.dir, "../../.tools/node/bin/node");
