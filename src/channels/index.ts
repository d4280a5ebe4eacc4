// Channels carry alerts to a user who is away from the desk: by ntfy, Telegram, Web Push, a webhook or a command.
// This file keeps the list of channels, and puts each wait in the outbox (outbox.ts). Each channel has a worker
// (delivery.ts) that builds the message (message.ts) and sends it through the channel's driver (drivers/).
// What the user sends back goes through inbound.ts. drivers/index.ts says how to add a driver.
import type { Database } from "bun:sqlite";
import type { ActionContext } from "../actions/context";
import type { ChannelInfo } from "../core/model/channels";
import type { WaitState } from "../core/model/session";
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
import type { ChannelContext, ChannelDriver, ChannelOptions, Guide, Prepared, Sender } from "./driver";
import { DRIVERS } from "./drivers";
import { inboundHandlers } from "./inbound";
import { Outbox } from "./outbox";
import { ChannelSecret } from "./secret";

const LOOK_AGAIN_MS = 10_000;

export interface StoredChannel extends Pick<ChannelInfo, "name" | "kind" | "target" | "details" | "states"> {
  kept: Kept;
  state: ChannelContext["state"];
  /** The channel came with a guide, which `addOnce` may give out again. */
  guided?: boolean;
}

type NewChannel = ChannelOptions & { name?: string; details: boolean; states?: WaitState[] };

export interface ChannelsDeps {
  database: Database;
  actionContext: ActionContext;
  paths: Paths;
  config(): Config;
  page(): string | null;
}

/** Keeps the user's channels, and decides when each wait goes to them. */
export class Channels {
  readonly #deps: ChannelsDeps;
  readonly #stored: StoredValue<StoredChannel[]>;
  readonly #outbox: Outbox;
  readonly #workers = new Map<string, DeliveryWorker>();
  #timer: Timer | undefined;
  #adding: Promise<unknown> = Promise.resolve();

  /** Construct this before the daemon catches up, so that it sees the waits that ended while the daemon was down. */
  constructor(deps: ChannelsDeps) {
    this.#deps = deps;
    this.#stored = new StoredValue(deps.database, "channels", []);
    this.#outbox = new Outbox(deps.database);
    deps.actionContext.ledger.onChange((before, after) => {
      const standing = before && standingWait(before);
      if (!standing) return;
      const ended = standing !== standingWait(after);
      if (ended) this.#outbox.settle(after.id, standing);
      if (ended || before.wait !== after.wait) this.#wake();
    });
  }

  start(): void {
    for (const channel of this.#stored.get()) this.#open(channel);
  }

  list(): ChannelInfo[] {
    return this.#stored.get().map(({ name, kind, target, details, states, kept }) => ({
      name,
      kind,
      target,
      details,
      states,
      secretsIn: kept.place,
      ...(this.#workers.get(name)?.status ?? { problem: null }),
    }));
  }

  async add(kind: string, options: NewChannel): Promise<{ name: string } & Pick<Prepared<unknown>, "next" | "guide">> {
    const driver = driverNamed(kind);
    const prepared = await driver.prepare(options);
    return { name: await this.#keep(driver, prepared, options), next: prepared.next, guide: prepared.guide };
  }

  /**
   * Adds a channel that comes with a guide, unless one leads to the same place. Then that one's guide is given again,
   * or it is replaced if its guide worked only once. Calls take turns, so a double click adds nothing twice.
   */
  addOnce(kind: string, options: NewChannel): Promise<{ name: string; guide: Guide }> {
    const added = this.#adding.then(() => this.#addOnce(driverNamed(kind), options));
    this.#adding = added.catch(() => {});
    return added;
  }

  async #addOnce(driver: ChannelDriver, options: NewChannel): Promise<{ name: string; guide: Guide }> {
    const prepared = await driver.prepare(options);
    if (!prepared.guide) throw new Failure("bad_request", `Add that with \`beckon channels add ${driver.name}\`.`);
    const twins = this.#stored.get().filter(({ kind, target }) => kind === driver.name && target === prepared.target);
    const twin = driver.guide ? twins.find(({ guided }) => guided) : twins[0];
    if (twin && driver.guide) {
      const worker = this.#workerOf(twin.name);
      const secret = await worker.secret();
      if (secret === null) throw new Failure("no_secret", worker.status.problem ?? "The channel was removed.");
      return { name: twin.name, guide: driver.guide(JSON.parse(secret)) };
    }
    if (twin) await this.remove(twin.name);
    return { name: await this.#keep(driver, prepared, { ...options, name: twin?.name }), guide: prepared.guide };
  }

  /** Stores and opens a channel, and returns its name. */
  async #keep(driver: ChannelDriver, prepared: Prepared<unknown>, options: NewChannel): Promise<string> {
    const { secrets, target, state = {}, guide } = prepared;
    const secret = JSON.stringify(secrets);
    const kept = await keepSecret(this.#deps.paths, secret);
    let name = options.name ?? driver.name;
    if (!options.name) {
      for (let number = 2; this.#workers.has(name); number += 1) name = `${driver.name}-${number}`;
    }
    if (this.#workers.has(name)) {
      await dropSecret(this.#deps.paths, kept);
      throw new Failure("bad_request", `There is a channel called ${name} already. Remove it first.`);
    }
    const { details, states } = options;
    const channel = { name, kind: driver.name, target, details, states, kept, state, guided: guide !== undefined };
    this.#stored.set([...this.#stored.get(), channel]);
    this.#open(channel, secret);
    return name;
  }

  /** Changes what a channel is told. What is not given stays as it is. */
  change(name: string, { details, states }: Partial<Pick<ChannelInfo, "details" | "states">>): void {
    const changed = (channel: StoredChannel): StoredChannel => ({
      ...channel,
      details: details ?? channel.details,
      states: states ?? channel.states,
    });
    this.#stored.set(this.#stored.get().map((channel) => (channel.name === name ? changed(channel) : channel)));
  }

  async remove(name: string): Promise<void> {
    this.#workerOf(name).stop();
    this.#workers.delete(name);
    const stored = this.#stored.get();
    this.#stored.set(stored.filter((channel) => channel.name !== name));
    this.#outbox.clear(name);
    for (const { kept } of stored.filter((channel) => channel.name === name)) await dropSecret(this.#deps.paths, kept);
  }

  /** Sends a test message. It returns why that failed, or null. */
  test(name: string): Promise<string | null> {
    return this.#workerOf(name).test();
  }

  /**
   * Puts a wait that has lasted in the outbox. It goes out after the configured delay, or sooner if the user is away.
   */
  announce({ id, wait }: SessionRecord): void {
    const dueAt = Date.now() + 1000 * this.#deps.config().channels.delay;
    if (wait) {
      for (const name of this.#workers.keys()) this.#outbox.add(name, id, wait, dueAt);
    }
    this.#wake();
    this.lookForUser();
  }

  /**
   * Sends the delayed messages at once if the user is away. Only the menu bar app announces that the user has left, so
   * this check also repeats for as long as any message is delayed.
   */
  lookForUser(): void {
    clearTimeout(this.#timer);
    if (this.#workers.size === 0) return;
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
    for (const worker of this.#workers.values()) worker.stop();
    this.#workers.clear();
  }

  #wake(): void {
    for (const worker of this.#workers.values()) worker.wake();
  }

  #workerOf(name: string): DeliveryWorker {
    const worker = this.#workers.get(name);
    if (!worker) throw new Failure("not_found", "There is no such channel. See `beckon channels`.");
    return worker;
  }

  #open(channel: StoredChannel, knownSecret: string | null = null): void {
    const { actionContext, config, page, paths } = this.#deps;
    const { name } = channel;
    // These settings can change while the worker runs.
    const current = (): StoredChannel => this.#stored.get().find((stored) => stored.name === name) ?? channel;
    const wanted = (session: SessionRecord): boolean =>
      (current().states?.some((state) => state === session.state) ?? true) &&
      !reasonToHold(session, {
        settings: config().alerts,
        silence: actionContext.ledger.silence.get(),
        now: new Date(),
        inFront: false,
      });
    const onGone = (): void => {
      void attempt("drop a channel", () => this.remove(name));
    };
    this.#workers.set(
      name,
      new DeliveryWorker({
        name,
        details: () => current().details,
        actionContext,
        outbox: this.#outbox,
        page,
        wanted,
        onGone,
        secret: new ChannelSecret(name, paths, channel.kept, knownSecret),
        open: (secret, report) => this.#senderFor(channel, secret, report),
      }),
    );
  }

  #senderFor(channel: StoredChannel, secret: string, report: ChannelContext["report"]): Sender {
    const { actionContext } = this.#deps;
    return driverNamed(channel.kind).open(JSON.parse(secret), {
      ...inboundHandlers(actionContext, channel, (message) => this.#outbox.sent(channel.name, message)),
      state: channel.state,
      remember: (change) => {
        Object.assign(channel.state, change);
        this.#stored.set(
          this.#stored
            .get()
            .map((other) => (other.kept.key === channel.kept.key ? { ...other, state: channel.state } : other)),
        );
      },
      report,
    });
  }
}

function driverNamed(kind: string): ChannelDriver {
  const driver = DRIVERS.find(({ name }) => name === kind);
  if (driver) return driver;
  throw new Failure("bad_request", `The kinds of channel are ${DRIVERS.map(({ name }) => name).join(", ")}.`);
}
