import type { Database } from "bun:sqlite";
import type { ActionContext } from "../actions/context";
import type { ChannelInfo } from "../core/model/channels";
import { reasonToHold } from "../core/state/alerts";
import type { SessionRecord } from "../core/state/record";
import { standingWait } from "../core/state/waits";
import { isDesktopUnattended } from "../monitors/away";
import { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";
import type { Paths } from "../system/paths";
import { dropSecret, type Kept, keepSecret } from "../system/secrets";
import { DeliveryWorker } from "./delivery";
import type { ChannelContext, ChannelDriver, ChannelOptions, Prepared, Sender } from "./driver";
import { DRIVERS } from "./drivers";
import { inboundHandlers } from "./inbound";
import { Outbox } from "./outbox";
import { ChannelSecret } from "./secret";

const LOOK_AGAIN_MS = 10_000;

export interface StoredChannel extends Pick<ChannelInfo, "name" | "kind" | "target" | "details"> {
  kept: Kept;
  state: ChannelContext["state"];
}

export interface ChannelsDeps {
  database: Database;
  actionContext: ActionContext;
  paths: Paths;
  config(): Config;
  page(): string | null;
}

/** The channels that reach the user away from the desk, and when each wait goes to them. */
export class Channels {
  readonly #deps: ChannelsDeps;
  readonly #stored: StoredValue<StoredChannel[]>;
  readonly #outbox: Outbox;
  readonly #lines = new Map<string, DeliveryWorker>();
  #timer: Timer | undefined;

  /** It has to be made before the daemon catches up, to see the waits that ended meanwhile. */
  constructor(deps: ChannelsDeps) {
    this.#deps = deps;
    this.#stored = new StoredValue(deps.database, "channels", []);
    this.#outbox = new Outbox(deps.database);
    deps.actionContext.ledger.onChange((before, after) => {
      const stood = before && standingWait(before);
      if (!stood) return;
      const ended = stood !== standingWait(after);
      if (ended) this.#outbox.settle(after.id, stood);
      if (ended || before.wait !== after.wait) this.#wake();
    });
  }

  start(): void {
    for (const channel of this.#stored.get()) this.#open(channel);
  }

  list(): ChannelInfo[] {
    return this.#stored.get().map(({ name, kind, target, details, kept }) => ({
      name,
      kind,
      target,
      details,
      secretsIn: kept.place,
      ...(this.#lines.get(name)?.status ?? { problem: null }),
    }));
  }

  async add(
    kindName: string,
    given: ChannelOptions & { name?: string; details: boolean },
  ): Promise<{ name: string; next?: Prepared<unknown>["next"] }> {
    const kind = DRIVERS.find(({ name }) => name === kindName);
    if (!kind)
      throw new Failure("bad_request", `The kinds of channel are ${DRIVERS.map(({ name }) => name).join(", ")}.`);
    const { secrets, target, state = {}, next } = await kind.prepare(given);
    const secret = JSON.stringify(secrets);
    const kept = await keepSecret(this.#deps.paths, secret);
    let name = given.name ?? kind.name;
    for (let number = 2; this.#lines.has(name) && !given.name; number += 1) name = `${kind.name}-${number}`;
    if (this.#lines.has(name)) {
      await dropSecret(this.#deps.paths, kept);
      throw new Failure("bad_request", `There is a channel called ${name} already. Remove it first.`);
    }
    const channel = { name, kind: kind.name, target, details: given.details, kept, state };
    this.#stored.set([...this.#stored.get(), channel]);
    this.#open(channel, secret);
    return { name, next };
  }

  async remove(name: string): Promise<void> {
    this.#line(name).stop();
    this.#lines.delete(name);
    const stored = this.#stored.get();
    this.#stored.set(stored.filter((channel) => channel.name !== name));
    this.#outbox.clear(name);
    for (const { kept } of stored.filter((channel) => channel.name === name)) await dropSecret(this.#deps.paths, kept);
  }

  /** Gives why it failed, or null. */
  test(name: string): Promise<string | null> {
    return this.#line(name).test();
  }

  /** A wait has lasted. It is stored at once, and goes out after the delay, or sooner if the user is away. */
  announce({ id, wait }: SessionRecord): void {
    const dueAt = Date.now() + 1000 * this.#deps.config().channels.delay;
    for (const name of wait ? this.#lines.keys() : []) this.#outbox.add(name, id, wait ?? "", dueAt);
    this.#wake();
    this.lookForUser();
  }

  /** Only the menu bar app announces that the user has left, so this also repeats for as long as anything is delayed. */
  lookForUser(): void {
    clearTimeout(this.#timer);
    if (this.#lines.size === 0) return;
    const look = async (): Promise<void> => {
      if (!this.#outbox.hasDelayed()) return;
      if (await isDesktopUnattended(this.#deps.actionContext.machine, process.env)) this.#outbox.hurry();
      this.#wake();
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.lookForUser(), LOOK_AGAIN_MS);
    };
    this.#timer = setTimeout(() => attempt("tell whether the user is away", look));
  }

  stop(): void {
    clearTimeout(this.#timer);
    for (const line of this.#lines.values()) line.stop();
    this.#lines.clear();
  }

  #wake(): void {
    for (const line of this.#lines.values()) line.wake();
  }

  #line(name: string): DeliveryWorker {
    const line = this.#lines.get(name);
    if (!line) throw new Failure("not_found", "There is no such channel. See `beckon channels`.");
    return line;
  }

  #open(channel: StoredChannel, known: string | null = null): void {
    const { actionContext, config, page, paths } = this.#deps;
    const { name, details } = channel;
    const wanted = (session: SessionRecord): boolean =>
      !reasonToHold(session, {
        settings: config().alerts,
        silence: actionContext.ledger.silence.get(),
        now: new Date(),
        inFront: false,
      });
    const onGone = (): void => void attempt("drop a channel", () => this.remove(name));
    this.#lines.set(
      name,
      new DeliveryWorker({
        name,
        details,
        actionContext,
        outbox: this.#outbox,
        page,
        wanted,
        onGone,
        secret: new ChannelSecret(name, paths, channel.kept, known),
        open: (secret, report) => this.#senderFor(channel, secret, report),
      }),
    );
  }

  #senderFor(channel: StoredChannel, secret: string, report: ChannelContext["report"]): Sender {
    const { actionContext } = this.#deps;
    const kind = DRIVERS.find(({ name }) => name === channel.kind) as ChannelDriver;
    return kind.open(JSON.parse(secret), {
      ...inboundHandlers(actionContext, channel, (message) => this.#outbox.sent(channel.name, message)),
      state: channel.state,
      remember: (change) => {
        Object.assign(channel.state, change);
        this.#stored.set(this.#stored.get().map((other) => (other.kept.key === channel.kept.key ? channel : other)));
      },
      report,
    });
  }
}
