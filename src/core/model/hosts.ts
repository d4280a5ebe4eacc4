import type { RequestDetail } from "./answer";
import type { Session } from "./session";

export interface HostInfo {
  name: string;
  destination: string;
  status: "connecting" | "connected" | "unreachable";
  problem: string | null;
  version: string | null;
  sessions: number;
}

/** Another machine's session, as that machine last described it. */
export interface Mirror {
  host: string;
  /** The ids and times in here are that machine's. */
  session: Session;
  detail: RequestDetail | null;
  /** The id of the session's `standingWait` on that machine, which outlasts a wake-up. Beckon 0.1.0 sends none. */
  wait?: string | null;
  reachable: boolean;
}

/**
 * A request's id is its session's id plus a suffix. This puts the suffix after another machine's id for the session.
 */
export function requestIdUnder(session: string, request: string): string {
  return session + request.slice(request.lastIndexOf(":"));
}
