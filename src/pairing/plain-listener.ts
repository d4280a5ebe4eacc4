// The panel and `beckon open` reach the daemon by plain HTTP on 127.0.0.1, which needs no certificate. This listener has
// codes and devices of its own, and keeps them only in memory. Once it lets go of its port, another program could take
// that and read the token that the page has stored, so no token outlives the listener.
import type { Device, Scope } from "../core/model/pairing";
import { Failure, messageOf } from "../system/errors";
import { hashOf } from "../system/tokens";
import { LOOPBACK } from "./addresses";
import { Codes } from "./codes";
import { newDevice, type Paired } from "./devices";
import { type Handler, serverOptions } from "./listeners";

const SWEEP_MS = 60_000;
/** A device lapses after an hour without a request. That is counted in sweeps, so that a night's sleep does not count. */
const MOST_IDLE_SWEEPS = 60;
/** Each `beckon open` and each load of the panel can add a device, so the one seen longest ago makes room. */
const MOST_DEVICES = 8;
/** A page that reconnects within this time learns that it was revoked, and is not merely offline. */
const LINGER_MS = 5_000;

export class PlainListener {
  readonly #fetch: Handler;
  readonly #onLapsed: (device: Device) => void;
  readonly #codes = new Codes("beckon open");
  /** The devices by their token's hash, in the order in which they were last seen. */
  readonly #holders = new Map<string, { device: Device; idleSweeps: number }>();
  #server: Bun.Server<undefined> | null = null;
  #sweeper: Timer | undefined;

  constructor(fetch: Handler, onLapsed: (device: Device) => void) {
    this.#fetch = fetch;
    this.#onLapsed = onLapsed;
  }

  /** The origin is null while the listener is closed. */
  get origin(): string | null {
    return this.#server && `http://${LOOPBACK}:${this.#server.port}`;
  }

  /** Opens the listener if it is closed, and returns a link that pairs a browser with it. */
  invite(scope: Scope, expiresAt: number): string {
    this.#server ??= this.#listen();
    this.#closeIfUnusedIn(expiresAt - Date.now());
    return `${this.origin}/#pair=${this.#codes.issue({ scope, local: true }, expiresAt).code}`;
  }

  /** A browser that already holds a valid token keeps its device, even if the code no longer works. */
  pair(code: string, name: string, token: string | undefined): Paired {
    const known = token ? this.holderOf(token) : null;
    if (known && token) return { device: Object.assign(known, this.#codes.tryRedeem(code)), token };

    const paired = newDevice(name, this.#codes.redeem(code));
    this.#holders.set(hashOf(paired.token), { device: paired.device, idleSweeps: 0 });
    for (const device of this.list().slice(0, -MOST_DEVICES)) this.#lapse(device);
    return paired;
  }

  /** Returns the device that holds a token, and notes that it has been seen. */
  holderOf(token: string): Device | null {
    const hash = hashOf(token);
    const device = this.#holders.get(hash)?.device;
    if (!device) return null;
    device.lastSeenAt = new Date().toISOString();
    this.#holders.delete(hash);
    this.#holders.set(hash, { device, idleSweeps: 0 });
    return device;
  }

  list(): Device[] {
    return Array.from(this.#holders.values(), ({ device }) => device);
  }

  remove(id: string): void {
    for (const [hash, { device }] of this.#holders) if (device.id === id) this.#holders.delete(hash);
    this.#closeIfUnusedIn(LINGER_MS);
  }

  withdrawCodes(): void {
    this.#codes.clear();
    this.#closeIfUnusedIn(LINGER_MS);
  }

  close(): void {
    this.#codes.clear();
    this.#holders.clear();
    clearInterval(this.#sweeper);
    void this.#server?.stop(true);
    this.#server = null;
  }

  /**
   * The port is a new one each time. A program that held a known port meanwhile could have left a service worker on
   * that origin, which would then see the next code.
   */
  #listen(): Bun.Server<undefined> {
    try {
      const server = Bun.serve({ hostname: LOOPBACK, port: 0, ...serverOptions(this.#fetch) });
      this.#sweeper = setInterval(() => this.#sweep(), SWEEP_MS);
      return server;
    } catch (error) {
      throw new Failure("listen", `Cannot listen on ${LOOPBACK}: ${messageOf(error)}`);
    }
  }

  #sweep(): void {
    for (const holder of this.#holders.values()) {
      holder.idleSweeps += 1;
      if (holder.idleSweeps > MOST_IDLE_SWEEPS) this.#lapse(holder.device);
    }
    this.#closeIfUnused();
  }

  #lapse(device: Device): void {
    this.remove(device.id);
    this.#onLapsed(device);
  }

  #closeIfUnusedIn(ms: number): void {
    // A timer can fire a moment before the clock shows its time.
    setTimeout(() => this.#closeIfUnused(), ms + 100).unref();
  }

  #closeIfUnused(): void {
    if (this.#holders.size === 0 && this.#codes.pending().length === 0) this.close();
  }
}
