import type { WaitState } from "./session";

/** A channel as the API lists it. This holds no secret. */
export interface ChannelInfo {
  name: string;
  kind: string;
  /** The name of the service or program that gets the messages. */
  target: string;
  /** Whether commands, questions and replies may be sent to this channel. */
  details: boolean;
  /** The states that this channel is told of. If this is absent, it is told of all. */
  states?: WaitState[];
  secretsIn: "keychain" | "file";
  /** This is set only while the keychain has not given the secret: a read is under way, or the last one failed. */
  keychain?: "waiting" | "failed";
  /** Why the channel's last delivery failed, or what the channel still needs. */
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
