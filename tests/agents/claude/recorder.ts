import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { claude } from "../../../src/agents/claude";
import { unlessMissing } from "../../../src/system/errors";
import { hookLine, installHook, parseSpoolFile } from "../../../src/system/hook";
import { pathsFor } from "../../../src/system/paths";
import { procTable } from "../../../src/system/processes-proc";
import { listFiles } from "../../../src/watch/spool";
import { JOB } from "../cli";

export const RECORDED_HOME = "/home/user";
/** How Claude Code names the folder of a project's transcripts. */
export const slug = (path) => path.replace(/[^a-zA-Z0-9]/g, "-");
const POLL_MS = 10;
const LONGEST_TEXT = 160;

/** These rows are kept whole. The rest carry the vendor's prompts, and keep only their type and time. */
const CONVERSATION = new Set([
  "user",
  "assistant",
  "system",
  "call-started",
  "declined-call",
  "queue-operation",
  "ai-title",
  "custom-title",
]);

/** Notes all that Claude Code leaves for Beckon to read during a live run, and when. */
export class Recorder {
  #entries = [];
  #registry = new Map();
  #lineCounts = new Map();
  #jobs = new Set();
  #processes = procTable();

  constructor(run) {
    this.run = run;
    this.startedAt = Date.now();
    // The recorder installs a second copy of the hook, whose spool no daemon empties.
    this.paths = pathsFor({ BECKON_HOME: join(run.sandbox.tmp, "recorder") });
    installHook(this.paths);
    const hooks = [{ hooks: [{ type: "command", command: hookLine(this.paths, claude) }] }];
    const events = Object.keys(claude.hookSettings("").events);
    run.sandbox.write("shop/.claude/settings.json", {
      hooks: Object.fromEntries(events.map((event) => [event, hooks])),
    });
    const timer = setInterval(() => this.#poll(), POLL_MS);
    run.sandbox.defer(() => clearInterval(timer));
  }

  #files(pattern) {
    const root = this.run.sandbox.path(".claude");
    const names = unlessMissing(() => readdirSync(root)) ? [...new Bun.Glob(pattern).scanSync(root)] : [];
    return names.map((name) => join(root, name));
  }

  #poll() {
    const at = Date.now();
    const name = (path) => relative(this.run.sandbox.home, path);
    for (const path of new Set([...this.#files("sessions/*.json"), ...this.#registry.keys()])) {
      const text = unlessMissing(() => readFileSync(path, "utf8"));
      if (text === "" || text === (this.#registry.get(path) ?? null)) continue;
      this.#registry.set(path, text);
      const writtenAt = Math.floor(unlessMissing(() => statSync(path).mtimeMs) ?? at);
      this.#entries.push({
        at: writtenAt,
        kind: "registry",
        file: name(path),
        entry: text && { ...JSON.parse(text), pidDomain: undefined },
      });
    }
    for (const path of this.#files("projects/*/*.jsonl")) {
      const lines = readFileSync(path, "utf8").split("\n").slice(0, -1);
      const rows = lines.slice(this.#lineCounts.get(path) ?? 0).map((line) => trimRow(JSON.parse(line)));
      this.#lineCounts.set(path, lines.length);
      if (rows.length > 0) this.#entries.push({ at, kind: "transcript", file: name(path), rows });
    }
    const parent = this.run.claude.pane?.pid;
    for (const { pid } of parent ? this.#processes.children(parent) : []) {
      if (this.#jobs.has(pid) || !this.#processes.commandLine(pid).includes(JOB)) continue;
      this.#jobs.add(pid);
      this.#entries.push({ at, kind: "child", parent, pid, command: JOB });
    }
  }

  /** The recording as JSON lines, with times from its start and the throwaway home's name replaced. */
  finish() {
    this.#poll();
    const hooks = listFiles(this.paths.spool).map((file) => {
      const { pid, variables, payload } = parseSpoolFile(readFileSync(file.path, "utf8")).event;
      return { at: Math.floor(file.at), kind: "hook", pid, entrypoint: variables.CLAUDE_CODE_ENTRYPOINT, payload };
    });
    const entries = [...hooks, ...this.#entries, ...this.run.marks].sort((a, b) => a.at - b.at);
    const lines = [
      { kind: "start", startedAt: this.startedAt },
      ...entries.map(({ at, ...entry }) => ({ t: at - this.startedAt, ...entry })),
      { t: Date.now() - this.startedAt, kind: "act" },
    ].map((line) => JSON.stringify(line, (_key, value) => (typeof value === "string" ? this.#trimText(value) : value)));
    return `${lines.join("\n")}\n`;
  }

  #trimText(original) {
    const { home, tmp } = this.run.sandbox;
    const text = original
      .replaceAll(home, RECORDED_HOME)
      .replaceAll(slug(home), slug(RECORDED_HOME))
      .replaceAll(tmp, "/tmp");
    if (text.length <= LONGEST_TEXT && !/^<(system-reminder|local-command-caveat)>/.test(text)) return text;
    return `${/^(<[\w-]+>\s*(<task-id>.*?<\/task-id>)?)?/.exec(text)[0]}[trimmed]`;
  }
}

function trimRow(row) {
  if (!CONVERSATION.has(row.type)) return { type: row.type, timestamp: row.timestamp, querySource: row.querySource };
  const { parentUuid, uuid, sessionId, session_id, userType, version, hookInfos, ...kept } = row;
  return kept;
}
