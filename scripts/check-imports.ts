import { dirname, join, normalize } from "node:path";

const BASE = ["core", "system"];
const LEAVES = [...BASE, "agents", "terminals", "store"];
const ENGINE = [...LEAVES, "watch", "history", "hosts", "actions"];

/** What each part of src may import, besides itself. docs/architecture.md has the same table. */
const MAY_IMPORT: Record<string, string[] | "all"> = {
  core: [],
  system: ["core"],
  agents: BASE,
  terminals: BASE,
  install: BASE,
  store: BASE,
  watch: LEAVES,
  history: LEAVES,
  hosts: [...BASE, "store"],
  pairing: [...BASE, "store"],
  actions: ENGINE,
  fleet: ENGINE,
  monitors: ENGINE,
  channels: [...BASE, "store", "actions", "monitors"],
  alerts: [...BASE, "store", "actions", "monitors", "channels"],
  welcome: [...LEAVES, "actions", "monitors", "alerts"],
  api: [...ENGINE, "pairing", "fleet", "monitors", "channels", "alerts", "welcome"],
  web: ["core"],
  daemon: "all",
  cli: "all",
};

/** Names that have another meaning too, with what would name the agent. */
const ORDINARY_WORDS: Record<string, RegExp> = { cursor: /Cursor CLI|cursor-agent/, pi: /\bpi\b/ };

const AGENT_LIST = "src/agents/index.ts";

/** The rules that one source file breaks. */
export function violations(file: string, source: string, agents: string[]): string[] {
  const partOf = (path: string): string => path.split("/")[1]?.replace(/\.ts$/, "") ?? "";
  const part = partOf(file);
  const allowed = MAY_IMPORT[part];
  if (!allowed) return [`${file}: src/${part} has no import rule`];

  const found: string[] = [];
  // Not Bun's own scanner, which leaves out imports of types.
  for (const [, specifier = ""] of source.matchAll(/(?:\bfrom|\bimport)\s*\(?"([^"]+)"/g)) {
    const target = specifier.startsWith(".") ? normalize(join(dirname(file), specifier)) : specifier;
    const other = target.startsWith("src/") ? partOf(target) : null;
    const permitted = other === null ? part !== "core" : other === part || allowed === "all" || allowed.includes(other);
    if (!permitted) found.push(`${file}: src/${part} may not import ${target}`);
  }
  // A comment may say whose quirk it explains.
  const code = source.replace(/(?<=^|\s)(\/\*.*?\*\/|\/\/[^\n]*)/gs, "");
  for (const agent of agents) {
    // An agent's own desktop app hosts sessions, which makes it a terminal.
    const named = (ORDINARY_WORDS[agent] ?? new RegExp(`\\b${agent}\\b(?![ -]desktop|\\\\\\.app)`, "i")).test(code);
    if (named && file !== AGENT_LIST && !file.startsWith(`src/agents/${agent}/`)) {
      found.push(`${file}: only src/agents/${agent} and ${AGENT_LIST} may name ${agent}`);
    }
  }
  return found;
}

if (import.meta.main) {
  const agents = [...new Bun.Glob("*/index.ts").scanSync("src/agents")].map(dirname).filter((name) => name !== "setup");
  for (const file of new Bun.Glob("src/**/*.{ts,tsx}").scanSync()) {
    for (const violation of file.endsWith(".test.ts") ? [] : violations(file, await Bun.file(file).text(), agents)) {
      console.error(violation);
      process.exitCode = 1;
    }
  }
}
