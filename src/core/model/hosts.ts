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
  /** With that machine's ids and clock. */
  session: Session;
  detail: RequestDetail | null;
  /** The id of its standing wait there, which outlasts a wake-up. Version 0.1.0 sends none. */
  wait?: string | null;
  reachable: boolean;
}

/** A request's id is its session's and an ending, so it can be moved from one machine's name for a session to the other's. */
export function requestIdUnder(session: string, request: string): string {
  return session + request.slice(request.lastIndexOf(":"));
}
