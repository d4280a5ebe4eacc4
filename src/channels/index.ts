import type { Database } from "bun:sqlite";
import type { Controls } from "../actions/context";
import type { ChannelInfo } from "../core/model/channels";
import { reasonToHold } from "../core/state/alerts";
import type { Tracked } from "../core/state/record";
import { standingWait } from "../core/state/waits";
import { isAway } from "../monitors/away";
import { Memo } from "../store/stored-value";
import type { Config } from "../system/config";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";
import type { Paths } from "../system/paths";
import { dropSecret, type Kept, keepSecret } from "../system/secrets";
import { Line } from "./delivery";
import type { Desk, Given, Kind, Prepared, Sender } from "./driver";
import { KINDS } from "./drivers";
import { talkBack } from "./inbound";
import { Outbox } from "./outbox";
import { ChannelSecret } from "./secret";

const LOOK_AGAIN_MS = 10_000;

export interface StoredChannel extends Pick<ChannelInfo, "name" | "kind" | "target" | "details"> {
  kept: Kept;
  state: Desk["state"];
}

export interface ChannelParts {
  database: Database;
  controls: Controls;
  paths: Paths;
  config(): Config;
  page(): string | null;
}

/** The channels that reach the user away from the desk, and when each wait goes to them. */
export class Channels {
  readonly #parts: ChannelParts;
  readonly #stored: Memo<StoredChannel[]>;
  readonly #outbox: Outbox;
  readonly #lines = new Map<string, Line>();
  #timer: Timer | undefined;

  /** It has to be made before the daemon catches up, to see the waits that ended meanwhile. */
  constructor(parts: ChannelParts) {
    this.#parts = parts;
    this.#stored = new Memo(parts.database, "channels", []);
    this.#outbox = new Outbox(parts.database);
    parts.controls.ledger.onChange((before, after) => {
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
    given: Given & { name?: string; details: boolean },
  ): Promise<{ name: string; next?: Prepared<unknown>["next"] }> {
    const kind = KINDS.find(({ name }) => name === kindName);
    if (!kind)
      throw new Failure("bad_request", `The kinds of channel are ${KINDS.map(({ name }) => name).join(", ")}.`);
    const { secrets, target, state = {}, next } = await kind.prepare(given);
    const secret = JSON.stringify(secrets);
    const kept = await keepSecret(this.#parts.paths, secret);
    let name = given.name ?? kind.name;
    for (let number = 2; this.#lines.has(name) && !given.name; number += 1) name = `${kind.name}-${number}`;
    if (this.#lines.has(name)) {
      await dropSecret(this.#parts.paths, kept);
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
    for (const { kept } of stored.filter((channel) => channel.name === name)) await dropSecret(this.#parts.paths, kept);
  }

  /** Gives why it failed, or null. */
  test(name: string): Promise<string | null> {
    return this.#line(name).test();
  }

  /** A wait has lasted. It is stored at once, and goes out after the delay, or sooner if the user is away. */
  announce({ id, wait }: Tracked): void {
    const dueAt = Date.now() + 1000 * this.#parts.config().channels.delay;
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
      if (await isAway(this.#parts.controls.machine, process.env)) this.#outbox.hurry();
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

  #line(name: string): Line {
    const line = this.#lines.get(name);
    if (!line) throw new Failure("not_found", "There is no such channel. See `beckon channels`.");
    return line;
  }

  #open(channel: StoredChannel, known: string | null = null): void {
    const { controls, config, page, paths } = this.#parts;
    const { name, details } = channel;
    const wanted = (session: Tracked): boolean =>
      !reasonToHold(session, {
        settings: config().alerts,
        silence: controls.ledger.silence.get(),
        now: new Date(),
        inFront: false,
      });
    const onGone = (): void => void attempt("drop a channel", () => this.remove(name));
    this.#lines.set(
      name,
      new Line({
        name,
        details,
        controls,
        outbox: this.#outbox,
        page,
        wanted,
        onGone,
        secret: new ChannelSecret(name, paths, channel.kept, known),
        open: (secret, report) => this.#senderFor(channel, secret, report),
      }),
    );
  }

  #senderFor(channel: StoredChannel, secret: string, report: Desk["report"]): Sender {
    const { controls } = this.#parts;
    const kind = KINDS.find(({ name }) => name === channel.kind) as Kind;
    return kind.open(JSON.parse(secret), {
      ...talkBack(controls, channel, (message) => this.#outbox.sent(channel.name, message)),
      state: channel.state,
      remember: (change) => {
        Object.assign(channel.state, change);
        this.#stored.set(this.#stored.get().map((other) => (other.kept.key === channel.kept.key ? channel : other)));
      },
      report,
    });
  }
}
