// The contract between Beckon and the code for one kind of channel. CONTRIBUTING.md says how to add a driver.
import type { Answer, RequestDetail } from "../core/model/answer";
import type { Alert } from "../core/model/channels";

/** What the user gave to add a channel. */
export interface ChannelOptions {
  target: string[];
  token?: string;
  secret?: string;
  format?: string;
  api?: string;
  /** Where to make a topic, if `target` names none. */
  server?: string;
}

/** What the user does on their phone to hear from a channel. Both parts may hold a secret. */
export interface Guide {
  steps: string[];
  url: string;
}

export interface Message {
  alert: Alert;
  /** The request in full. It is null unless the channel has details on and the request can be answered from it. */
  request: RequestDetail | null;
  /** The page's address, if a device is paired. */
  page: string | null;
  /** The session's id. A driver may send it only if no third party can read the channel. */
  session: string;
}

/** What a driver may call. A `message` is named by its alert's id, or by the service's id in its receipt. */
export interface ChannelContext {
  /** What the channel keeps between runs. It is stored in the database, so it must hold no secret. */
  state: Record<string, string | number>;
  remember(state: ChannelContext["state"]): void;
  /** Sets or clears the problem that `beckon channels` shows. */
  report(problem: string | null): void;
  /** Lists the sessions as text. */
  status(): string;
  /** Throws unless the message's request is still open. */
  requestOf(message: string): RequestDetail;
  answer(message: string, answer: Answer): Promise<string>;
  reply(message: string, text: string): Promise<string>;
}

export interface Sender {
  /** Sends a message, and returns a receipt if it can be settled later. No error that this throws may hold a secret. */
  send(message: Message, signal: AbortSignal): Promise<string | undefined>;
  /** Changes a message that was sent, to show that its wait is over. */
  settle?(receipt: string, signal: AbortSignal): Promise<unknown>;
  /** Waits for what the user sends, and takes it in. It is called again and again. */
  listen?(signal: AbortSignal): Promise<void>;
}

export interface Prepared<Secrets> {
  secrets: Secrets;
  /** Names the service in lists. */
  target: string;
  state?: ChannelContext["state"];
  /** What the user has to do next. They are shown this only once. */
  next?: { text: string; code: string };
  guide?: Guide;
}

export interface ChannelDriver<Secrets = unknown> {
  name: string;
  /** Runs once, when the user adds a channel. It throws if the options will not do. */
  prepare(given: ChannelOptions): Prepared<Secrets> | Promise<Prepared<Secrets>>;
  /** Gives a channel's guide again. A driver whose guide works only once has no such member. */
  guide?(secrets: Secrets): Guide;
  /** Runs once in each daemon, with the secrets that `prepare` returned. */
  open(secrets: Secrets, channelContext: ChannelContext): Sender;
}

export class DeliveryError extends Error {
  /** `later`: try this message again. `never`: give it up. `gone`: give it up, and remove the channel. */
  readonly again: "later" | "never" | "gone";
  /** How long the service has asked Beckon to wait. */
  readonly afterMs: number;

  constructor(message: string, again: DeliveryError["again"], afterMs = 0) {
    super(message);
    this.again = again;
    this.afterMs = afterMs;
  }
}
