// Puts signals and evidence into words for `beckon explain`.
import { describeCall } from "../model/session";
import { count, oneLine } from "../text";
import type { SessionRecord, Turn } from "./record";
import { shownRequest } from "./shown-request";
import type { Signal } from "./signal";
import { runningSubagents } from "./subagents";

/** Returns a signal in words, or null if it is too routine to be worth a line. */
export function describeSignal(signal: Signal): string | null {
  const text = wordsFor(signal);
  return text && oneLine(signal.subagent && !signal.kind.startsWith("subagent") ? `subagent: ${text}` : text, 160);
}

function wordsFor(signal: Signal): string | null {
  switch (signal.kind) {
    case "opened":
      return "session opened";
    case "exited":
      return `ended: ${signal.reason}`;
    case "status":
      return signal.status ? `reports ${signal.status}` : "no longer reports a status";
    case "reminded":
      return `reminder: ${signal.of}`;
    case "turn-started":
      return signal.wakeUp ? "woke by itself" : "turn started";
    case "overlay-asks":
      return "says that it needs input";
    case "form-asks":
      return `a form asks: ${signal.text}`;
    case "suspension":
      return signal.suspended ? "suspended" : "no longer suspended";
    case "turn-ended":
      return `turn ended: ${signal.outcome}`;
    case "call-announced":
      return `calls ${describeCall(signal.call)}`;
    case "asked":
      return `asks: ${describeCall(signal.call)}`;
    case "answered":
      return "request answered";
    case "in-front":
      return "its terminal shows which request is first";
    case "call-started":
      return "call started";
    case "call-finished":
      return "call finished";
    case "subagent-started":
      return `subagent ${signal.id} started`;
    case "subagent-stopped":
      return `background work ${signal.id} stopped`;
    case "subagents-listed":
      return signal.running.length > 0 ? `${count(signal.running.length, "subagent")} still running` : null;
    case "declared":
      return `says that it is ${signal.state}`;
    case "mirrored":
      return signal.mirror.reachable ? null : `${signal.mirror.host} cannot be reached`;
    case "clock-set-back":
      return "the clock was set back";
    case "seen":
      return "seen";
    case "announced":
      return signal.verdict;
    default:
      return null;
  }
}

/** What each kind of evidence says now. */
export function describeEvidence(session: SessionRecord): Record<string, string> {
  const { process, reported, details } = session;
  const shown = shownRequest(session);
  const liveness = session.endedAt === null ? "running" : "ended";
  return {
    process: process ? `pid ${process.pid}, ${liveness}` : "unknown",
    registry: reported ? `reports ${reported.status}` : "no status; hooks and the transcript decide",
    turn: describeTurn(session.turn),
    request: shown ? describeCall(shown.request) : "none",
    subagents: `${runningSubagents(session).length} running`,
    transcript: details.transcript ?? "unknown",
  };
}

function describeTurn(turn: Turn | null): string {
  if (!turn) return "none yet";
  if (!turn.end) return "under way";
  if (turn.end.inferred) return "stopped without a word, which means it was interrupted";
  return turn.end.outcome + (turn.end.seen ? ", and seen" : "");
}
