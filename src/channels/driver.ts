import type { Answer, RequestDetail } from "../core/model/answer";
import type { Alert } from "../core/model/channels";

/** What the user gave to add a channel. */
export interface ChannelOptions {
  target: string[];
  token?: string;
  secret?: string;
  format?: string;
  api?: string;
}

export interface Message {
  alert: Alert;
  /** With details on: the request, if it can be answered from here. */
  request: RequestDetail | null;
  /** The page's address, if a device is paired. */
  page: string | null;
  /** For a channel that no third party can read. */
  session: string;
}

/** What a channel that can talk back may do. A message is named by its alert's id, or by its receipt. */
export interface ChannelContext {
  /** What the channel keeps between runs. It is no secret. */
  state: Record<string, string | number>;
  remember(state: ChannelContext["state"]): void;
  report(problem: string | null): void;
  status(): string;
  /** Throws unless the message's request is still open. */
  requestOf(message: string): RequestDetail;
  answer(message: string, answer: Answer): Promise<string>;
  reply(message: string, text: string): Promise<string>;
}

export interface Sender {
  /** Gives a receipt if the message can be settled later. Nothing that it throws may hold a secret. */
  send(message: Message, signal: AbortSignal): Promise<string | undefined>;
  settle?(receipt: string, signal: AbortSignal): Promise<unknown>;
  /** Waits for what the user sends, and takes it in. It is called again and again. */
  listen?(signal: AbortSignal): Promise<void>;
}

export interface Prepared<Secrets> {
  secrets: Secrets;
  /** Names the service in lists. */
  target: string;
  state?: ChannelContext["state"];
  /** What the user has to do next. It is shown once. */
  next?: { text: string; code: string };
}

export interface ChannelDriver<Secrets = unknown> {
  name: string;
  /** Throws if what was given will not do. */
  prepare(given: ChannelOptions): Prepared<Secrets> | Promise<Prepared<Secrets>>;
  open(secrets: Secrets, channelContext: ChannelContext): Sender;
}

export class DeliveryError extends Error {
  /** `later`: worth another try. `never`: it is not. `gone`: nor is the channel. */
  readonly again: "later" | "never" | "gone";
  readonly afterMs: number;

  constructor(message: string, again: DeliveryError["again"], afterMs = 0) {
    super(message);
    this.again = again;
    this.afterMs = afterMs;
  }
}
