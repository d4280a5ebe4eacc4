import type { RequestDetail } from "./answer";
import { requestRoute, sessionRoute } from "./routes";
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

/** Reaches the daemons of other machines. A failure there is thrown here as if it were local. */
export interface HostAccess {
  ask<Reply>(host: string, route: string, body?: object): Promise<Reply>;
  destinationOf(host: string): string;
  /** The socket of the ssh agent that is likeliest to hold the host's key. */
  agentSocketOf(host: string): string | undefined;
}

/**
 * A request's id is its session's id plus a suffix. This puts the suffix after another machine's id for the session.
 */
export function requestIdUnder(session: string, request: string): string {
  return session + request.slice(request.lastIndexOf(":"));
}

export function hostRoute({ session }: Mirror, action: string): string {
  return sessionRoute(session.id, action);
}

export function hostRequestRoute({ session }: Mirror, request: string): string {
  return requestRoute(requestIdUnder(session.id, request));
}
