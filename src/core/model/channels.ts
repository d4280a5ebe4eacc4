import type { WaitState } from "./session";

/** A way of reaching the user away from the desk. It holds no secret. */
export interface ChannelInfo {
  name: string;
  kind: string;
  /** Which service or program. */
  target: string;
  /** Commands, questions and replies may go to it. */
  details: boolean;
  secretsIn: "keychain" | "file";
  /** There only while the keychain has not given its secret: a read is under way, or the last one failed. */
  keychain?: "waiting" | "failed";
  /** Why its last delivery failed, or what it still needs. */
  problem: string | null;
}

/** What a channel is told. The fields after `title` are there only with details on. */
export interface Alert {
  id: string;
  time: string;
  agent: string;
  project: string;
  state: WaitState;
  title: string;
  session?: string;
  host?: string;
  sessionTitle?: string;
  text?: string;
}
