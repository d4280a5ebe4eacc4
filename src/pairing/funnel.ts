// Tailscale Funnel gives the page a public address that browsers trust. Beckon makes one entry in Tailscale's settings,
// which forwards to its TLS listener on loopback, and remembers that entry so that it never changes any other.
import type { Database } from "bun:sqlite";
import { StoredValue } from "../store/stored-value";
import { Failure, messageOf } from "../system/errors";
import { log } from "../system/log";
import type { Run } from "../system/run";
import {
  addFunnel,
  entryAt,
  freeFunnelPorts,
  readServeConfig,
  removalOf,
  removeRoot,
  type ServeConfig,
  type Site,
} from "./serve-config";
import { findTailnet, funnelObstacle, type Tailnet } from "./tailscale";

const FIRST_RETRY_MS = 10_000;
const LAST_RETRY_MS = 600_000;
const NO_PORT =
  "Each port that Funnel may use already serves something of yours. Free one (see `tailscale funnel status`), or pair with `beckon pair --tailscale`.";

interface OwnEntry extends Site {
  /** Where the entry forwards to. While that is being changed, it may be either of two. */
  targets: string[];
}

/** Beckon's certificate is its own, so Tailscale must not verify it. */
const targetOf = (loopback: string): string => loopback.replace("https:", "https+insecure:");
const originOf = ({ name, port }: Site): string => new URL(`https://${name}:${port}`).origin;

export class Funnel {
  readonly #run: Run;
  readonly #entry: StoredValue<OwnEntry | null>;
  #queue: Promise<unknown> = Promise.resolve();
  #retry = { at: 0, afterMs: FIRST_RETRY_MS };
  /** Why the entry could not be moved or removed. */
  problem: string | null = null;

  constructor(database: Database, run: Run) {
    this.#run = run;
    this.#entry = new StoredValue(database, "funnel", null);
  }

  /** The public address, or null while Beckon has no entry. */
  get origin(): string | null {
    const entry = this.#entry.get();
    return entry && originOf(entry);
  }

  /** Says why `open` would fail on this tailnet, or returns null. */
  async obstacle(tailnet: Tailnet): Promise<string | null> {
    const refusal = funnelObstacle(tailnet);
    if (refusal || this.origin) return refusal;
    const noPort = (config: ServeConfig): string | null =>
      freeFunnelPorts(config, tailnet).length > 0 ? null : NO_PORT;
    return readServeConfig(this.#run).then(noPort, messageOf);
  }

  /** Makes the listener at `loopback` public. It returns the public origin, and this computer's address on the tailnet. */
  open(loopback: string): Promise<{ origin: string; address: string }> {
    return this.#inTurn(async () => {
      const tailnet = await findTailnet(this.#run);
      const obstacle = funnelObstacle(tailnet);
      if (obstacle) throw new Failure("tailscale", obstacle);
      const site = (await this.#keepOwn(tailnet)) ?? (await this.#freeSite(tailnet, loopback));
      await this.#forward(site, targetOf(loopback));
      return { origin: originOf(site), address: tailnet.address };
    });
  }

  /** Removes the entry if it is still Beckon's, and throws if it cannot. */
  close(): Promise<void> {
    return this.#inTurn(() => this.#remove());
  }

  /**
   * Keeps the entry forwarding to what `wanted` gives, and removes it if that is null. This asks Tailscale only when
   * there is something to change, and never throws.
   */
  follow(wanted: () => string | null): Promise<void> {
    return this.#inTurn(async () => {
      const [entry, loopback] = [this.#entry.get(), wanted()];
      const isRight = !entry || (loopback !== null && entry.targets.join() === targetOf(loopback));
      if (!isRight && Date.now() < this.#retry.at) return;
      try {
        if (!isRight) await (loopback ? this.#move(loopback) : this.#remove());
        this.problem = null;
        this.#retry = { at: 0, afterMs: FIRST_RETRY_MS };
      } catch (error) {
        const { afterMs } = this.#retry;
        this.#retry = { at: Date.now() + afterMs, afterMs: Math.min(2 * afterMs, LAST_RETRY_MS) };
        this.problem = messageOf(error);
        log(this.problem);
      }
    });
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  async #freeSite(tailnet: Tailnet, loopback: string): Promise<Site> {
    // On the tailnet's address, a Funnel would hide Beckon's own listener on the same port.
    const ownPort = Number(new URL(loopback).port || 443);
    const port = freeFunnelPorts(await readServeConfig(this.#run), tailnet).find((free) => free !== ownPort);
    if (!port) throw new Failure("tailscale", NO_PORT);
    return { name: tailnet.name, port };
  }

  /** Returns Beckon's entry if that can stay public. If it cannot, what is left of it is removed. */
  async #keepOwn(tailnet: Tailnet): Promise<Site | null> {
    const entry = this.#entry.get();
    if (!entry) return null;
    const { target = "", isPublic } = entryAt(await readServeConfig(this.#run), entry);
    // If the user has made the port private, opening it again could publish what they have added there.
    if (entry.name === tailnet.name && entry.targets.includes(target) && isPublic) return entry;
    await this.#remove();
    return null;
  }

  async #move(loopback: string): Promise<void> {
    const tailnet = await findTailnet(this.#run);
    const site = await this.#keepOwn(tailnet);
    if (!site) return;
    const obstacle = funnelObstacle(tailnet);
    if (obstacle) throw new Failure("tailscale", obstacle);
    await this.#forward(site, targetOf(loopback));
  }

  async #forward({ name, port }: Site, target: string): Promise<void> {
    // The entry is noted first, so that a daemon that dies meanwhile still removes it later.
    this.#entry.set({ name, port, targets: [...new Set([...(this.#entry.get()?.targets ?? []), target])] });
    await addFunnel(this.#run, { name, port }, target);
    this.#entry.set({ name, port, targets: [target] });
  }

  async #remove(): Promise<void> {
    const entry = this.#entry.get();
    if (!entry) return;
    try {
      const { name } = await findTailnet(this.#run);
      const { target = "" } = entryAt(await readServeConfig(this.#run), entry);
      // Each of the user's tailnets has its own settings, and the command reaches only those of the present one.
      if (domainOf(name) !== domainOf(entry.name) && !target)
        throw new Failure("tailscale", "Tailscale is on another tailnet now. Switch back with `tailscale switch`.");
      // The command acts on this computer's present name, under which an entry would be the user's.
      if (name === entry.name && entry.targets.includes(target)) await removeRoot(this.#run, entry);
      this.#entry.set(null);
    } catch (error) {
      const byHand = `To close it yourself, run \`tailscale ${removalOf(entry).join(" ")}\`.`;
      throw new Failure("tailscale", `${originOf(entry)} may still be public. ${messageOf(error)} ${byHand}`);
    }
  }
}

function domainOf(name: string): string {
  return name.slice(name.indexOf("."));
}
