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
  /** With that machine's ids and clock. */
  session: Session;
  detail: RequestDetail | null;
  /** The id of its standing wait there, which outlasts a wake-up. Version 0.1.0 sends none. */
  wait?: string | null;
  reachable: boolean;
}

/** The way to other machines' daemons. It throws their failures as its own. */
export interface HostAccess {
  ask<Reply>(host: string, route: string, body?: object): Promise<Reply>;
  destinationOf(host: string): string;
  /** The socket of the ssh agent that is likeliest to hold its key. */
  agentSocketOf(host: string): string | undefined;
}

/** A request's id is its session's and an ending, so it can be moved from one machine's name for a session to the other's. */
export function requestIdUnder(session: string, request: string): string {
  return session + request.slice(request.lastIndexOf(":"));
}

export function hostRoute({ session }: Mirror, action: string): string {
  return sessionRoute(session.id, action);
}

export function hostRequestRoute({ session }: Mirror, request: string): string {
  return requestRoute(requestIdUnder(session.id, request));
}
