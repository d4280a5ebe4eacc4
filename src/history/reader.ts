import { isAscii } from "node:buffer";
import { agentNamed } from "../agents";
import type { HistorySource, Identity, Tie, UsageFindings } from "../agents/history-source";
import { UNKNOWN_MODEL } from "../agents/shared/fields";
import type { Entry } from "../core/model/conversation";
import { type ContextUse, NO_TOKENS } from "../core/model/usage";
import { messageOf } from "../system/errors";
import type { FoundFile } from "./files";
import { openBytes, scanLines, sealIn } from "./lines";
import { isBilled, isGap, KEY, merged, type PackedUsage, packed } from "./usage-record";

export type IndexKind = "usage" | "text";

const SLICE_BYTES = 32_000_000;
const HEADER_LINES = 40;

/** How far a file has been read, and all that it takes to carry on from there. */
export interface Progress {
  offset: number;
  /** A hash of the bytes before `offset`, which shows whether the file has been rewritten. */
  seal: string;
  lines: number;
  /** The cursor of a file that is read through `recordsIn`. */
  since: number;
  identity: Identity;
  state?: unknown;
  /** When a model first replied, while the file has had no usage. It becomes `counted` once the file has had some. */
  replied?: number | "counted";
}

export interface Job {
  pass: IndexKind;
  file: FoundFile;
  progress: Progress | null;
}

export interface SessionFindings {
  identity: Identity & { session: string };
  spent: PackedUsage[];
  context?: { at: number; use: ContextUse | null };
  entries: Entry[];
  ties: Tie[];
  title?: string;
}

export interface Findings {
  progress: Progress;
  /** The file is not the one that was read before. */
  replaced: boolean;
  finished: boolean;
  sessions: SessionFindings[];
  malformed: number;
  /** Why the file could not be read. It is tried again next time. */
  problem?: string;
}

/** Reads the next slice of one file. It touches no database, so it can run on any thread. */
export function readSlice(job: Job): Findings {
  const history = agentNamed(job.file.agent)?.history as HistorySource;
  const fresh: Progress = {
    offset: 0,
    seal: "",
    lines: 0,
    since: 0,
    identity: {},
    state: job.pass === "usage" ? history.newState?.() : undefined,
  };
  const findings: Findings = {
    progress: job.progress ?? fresh,
    replaced: false,
    finished: true,
    sessions: [],
    malformed: 0,
  };
  // An earlier version of Beckon may have stored fewer fields of the state.
  if (job.progress && fresh.state) job.progress.state = { ...fresh.state, ...(job.progress.state as object) };
  try {
    const records = history.recordsIn?.(job.file.path, job.pass, findings.progress);
    // A whole document is identified anew, since more may be known of it now.
    if (records) {
      findings.progress.identity = {};
      findings.progress.lines = 0;
    } else readLines(job, history, findings, fresh);
    const take = recordReader(job, history, findings);
    for (const { record, identity } of records ?? []) take(record, 0, 0, identity);
    noteSilence(findings);
  } catch (error) {
    findings.problem = `${job.file.path}: ${messageOf(error)}`;
  }
  return findings;
}

/** Adds a `silent` record for a file that has replies but no usage, so that reports can warn of it. */
function noteSilence({ progress: { replied }, sessions: [found] }: Findings): void {
  if (typeof replied !== "number" || !found) return;
  const key = `silent:${found.identity.session}:${replied}`;
  found.spent.push(packed({ key, at: replied, model: UNKNOWN_MODEL, ...NO_TOKENS, more: { kind: "silent" } }));
}

function readLines(job: Job, history: HistorySource, findings: Findings, fresh: Progress): void {
  using bytes = openBytes(job.file.path);
  if (job.progress && sealIn(bytes, job.progress.offset) !== job.progress.seal) {
    findings.progress = fresh;
    findings.replaced = true;
  }
  const { progress } = findings;
  const needles = job.pass === "usage" ? history.needles.map((needle) => Buffer.from(needle)) : null;
  const take = recordReader(job, history, findings);
  const { offset, finished } = scanLines(bytes, {
    from: progress.offset,
    until: job.file.path.endsWith(".zst") ? Infinity : progress.offset + SLICE_BYTES,
    needles(at) {
      const awaitsReply = progress.replied === undefined && progress.identity.session !== undefined;
      if (!needles || awaitsReply || !isIdentified(progress)) return null;
      return history.wantsNext?.(progress.state, at) ? null : needles;
    },
    onOverlong() {
      findings.malformed += 1;
    },
    onLine(line, start, end) {
      if (job.pass === "text" && isIdentified(progress) && history.isBulk?.(line)) return;
      // ASCII is quicker to decode. Trimming also removes a byte-order mark.
      const text = line.toString(isAscii(line) ? "latin1" : "utf8").trim();
      try {
        if (text) take(JSON.parse(text), start, end);
      } catch {
        findings.malformed += 1;
      }
    },
  });
  progress.seal = sealIn(bytes, offset);
  progress.offset = offset;
  findings.finished = finished;
}

function isIdentified({ identity, lines }: Progress): boolean {
  return lines >= HEADER_LINES || Boolean(identity.session && identity.cwd && identity.startedAt);
}

/** Returns a function that reads one record into `findings`. */
function recordReader(
  { pass, file }: Job,
  history: HistorySource,
  findings: Findings,
): (record: unknown, start: number, end: number, identity?: Identity) => void {
  let current: SessionFindings | undefined;
  const usage: UsageFindings = {
    spent(found) {
      const latest = packed(found);
      // The rows of one reply follow each other, and grow.
      const previous = current?.spent.at(-1)?.[KEY] === found.key ? current.spent.pop() : undefined;
      if (!previous && !isBilled(latest) && !isGap(latest)) return;
      current?.spent.push(previous ? merged(previous, latest, () => false) : latest);
      findings.progress.replied = "counted";
    },
    replied(at) {
      findings.progress.replied ??= at;
    },
    undated() {
      findings.malformed += 1;
    },
    context(at, tokens, window, percent) {
      // An agent with a lineage gives its usage records later, in `settle`.
      if (tokens && history.lineage) findings.progress.replied = "counted";
      const use = tokens === null ? null : { tokens, window: window ?? null, percent: percent ?? null };
      if (current && !current.identity.aside) current.context = { at, use };
    },
  };

  return (record, start, end, own) => {
    const { progress } = findings;
    const first = !own && !isIdentified(progress);
    if (first) history.identify(record, progress.identity, file.path);
    progress.lines += 1;
    const identity = own ?? progress.identity;
    if (
      identity.session &&
      (current?.identity.session !== identity.session || current.identity.aside !== identity.aside)
    ) {
      current = { identity: identity as SessionFindings["identity"], spent: [], entries: [], ties: [] };
      findings.sessions.push(current);
    }
    const tie = history.tieIn?.(record, first);
    if (tie) current?.ties.push(tie);
    if (pass === "usage") return history.readUsage(record, usage, progress.state, { start, end }, file.path);
    if (!current) return;
    if (!identity.aside) current.title = history.titleOf?.(record) ?? current.title;
    for (const [index, entry] of history.entriesOf(record, current.identity.session).entries()) {
      const aside = entry.aside || identity.aside;
      // Tool output is the bulk of a transcript, and is kept only where it failed. A subagent's prompt is not the user's.
      if ((entry.role === "result" && !entry.failed) || (aside && entry.role === "user")) continue;
      current.entries.push({
        ...entry,
        aside,
        input: undefined,
        id: entry.id ?? `${entry.role} ${entry.time ?? start} ${index} ${Bun.hash(entry.text)}`,
      });
    }
  };
}
