// How a session opens, moves from one process to another, and ends.
import { declare } from "./notified-state";
import { noEvidence, remember, type SessionRecord } from "./record";
import type { ProcessId, Signal, SignalOf } from "./signal";
import { PROMPT_LEAD_MS } from "./turns";

/** Handles the signals that also apply to an ended session. It returns false for any other signal. */
export function applyLifecycle(session: SessionRecord, signal: Signal): boolean {
  // A session that turns up on this machine is this machine's.
  if (session.mirror && (signal.kind === "attached" || signal.kind === "declared")) {
    session.mirror = null;
    session.endedAt = null;
  }
  switch (signal.kind) {
    case "mirrored":
      takeMirror(session, signal);
      return true;
    case "described":
      for (const [key, value] of Object.entries(signal.details)) {
        if (value !== undefined) Object.assign(session.details, { [key]: value });
      }
      return true;
    case "attached":
      attach(session, signal);
      return true;
    case "opened":
      if (signal.unlessEnded && session.endedAt !== null) return true;
      if (!signal.duringTurn) open(session, signal.at);
      else if (session.endedAt !== null || (session.openedAt === 0 && !session.turn))
        open(session, signal.at, PROMPT_LEAD_MS);
      return true;
    case "declared":
      declare(session, signal);
      return true;
    case "standby":
      dropStandby(session, signal.process.pid);
      remember(session.standby, signal.process);
      return true;
    case "exited":
      exit(session, signal);
      return true;
    default:
      return false;
  }
}

function takeMirror(session: SessionRecord, { mirror, at }: SignalOf<"mirrored">): void {
  const { project, cwd, headless, state } = mirror.session;
  session.details.project = project;
  session.details.cwd = cwd ?? undefined;
  session.details.headless = headless;
  session.mirror = mirror;
  session.endedAt = state === "ended" ? (session.endedAt ?? at) : null;
}

/** A resume moves a session to another process, perhaps while the first one still runs. */
function attach(session: SessionRecord, { process, at }: SignalOf<"attached">): void {
  const known = session.process;
  const same = known?.pid === process.pid && (process.start === null || process.start === known.start);
  if (same || (known && at < Math.max(session.openedAt, session.endedAt ?? 0))) return;
  handTo(session, process);
  if (known && session.endedAt !== null) open(session, at);
}

function handTo(session: SessionRecord, process: ProcessId): void {
  if (session.details.client) session.details.client = null;
  if (session.process) {
    session.reported = null;
    session.unsettled = null;
    session.dialog = null;
  }
  session.process = process;
  dropStandby(session, process.pid);
}

function dropStandby(session: SessionRecord, pid: number): void {
  session.standby = session.standby.filter((process) => process.pid !== pid);
}

function exit(session: SessionRecord, { pid, at }: SignalOf<"exited">): void {
  if (pid !== null) dropStandby(session, pid);
  if (at < session.openedAt || (pid !== null && pid !== session.process?.pid)) return;
  const successor = session.standby.at(-1);
  if (successor) handTo(session, successor);
  else session.endedAt ??= at;
}

/** Starts a new run. What the transcript holds from more than `leadMs` before `at` has no bearing on its state. */
function open(session: SessionRecord, at: number, leadMs = 0): void {
  if (at <= Math.max(session.openedAt, session.endedAt ?? 0)) return;
  const { reported, unsettled, turn } = session;
  if (session.endedAt !== null) Object.assign(session, noEvidence());
  else if (turn && turn.startedAt < at) {
    Object.assign(session, noEvidence());
    session.reported = reported;
    session.unsettled = unsettled;
  }
  session.openedAt = Math.max(at - leadMs, session.endedAt ?? 0);
  session.endedAt = null;
}
