import type { Database } from "bun:sqlite";
import type { Device, Scope } from "../core/model/pairing";
import { oneLine } from "../core/text";
import { StoredValue } from "../store/stored-value";
import { Failure, messageOf } from "../system/errors";
import { macFirewall } from "../system/firewall";
import { log, tellAll } from "../system/log";
import { PLATFORM } from "../system/platform";
import { LOOPBACK } from "./addresses";
import { Codes } from "./codes";
import { Devices } from "./devices";
import { type ListenState, Network, type NetworkDeps, NOT_LISTENING } from "./network";
import { pageAddressOf } from "./page-address";
import { isOnTailnet } from "./tailscale";
import { Watchers } from "./watchers";

const FOLLOW_MS = 5_000;

export interface Invitation {
  scope: Scope;
  seconds: number;
  /** For a browser on this computer. */
  local: boolean;
  tailscale: boolean;
  url?: string;
}

export interface PairingLink {
  url: string;
  expiresAt: string;
  scope: Scope;
  route: "lan" | "loopback" | "tailscale" | "url";
  /** Of the certificate that the browser will warn of. Null where it should not warn. */
  fingerprint: string | null;
  /** Where a tunnel should forward to. */
  loopback: string;
  tailscaleAvailable: boolean;
  /** What to do about a Mac's firewall. Null where it is not in the way. */
  firewall: string | null;
}

/** Who may reach the daemon over TCP. It listens only while a device is paired or a code is open. */
export class Pairing {
  readonly devices: Devices;
  readonly network: Network;
  readonly watchers = new Watchers();
  /** Where the last phone to pair found the page. */
  readonly page: StoredValue<string | null>;
  readonly #onRevoked: ((device: Device) => void)[] = [];
  readonly #deps: Omit<NetworkDeps, "routes">;
  readonly #routes: StoredValue<ListenState>;
  readonly #codes = new Codes();
  readonly #onPaired: (() => void)[] = [];
  #problem: string | null = null;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(database: Database, deps: Omit<NetworkDeps, "routes">) {
    this.#deps = deps;
    this.devices = new Devices(database);
    this.page = new StoredValue(database, "page-address", null);
    this.#routes = new StoredValue(database, "remote-routes", NOT_LISTENING);
    this.network = new Network({ ...deps, routes: this.#routes });
  }

  get problem(): string | null {
    const cause = this.#problem ?? this.network.tailnetProblem?.message;
    return cause && this.#isOn() ? `Paired devices may not get through. ${cause}` : null;
  }

  /** Brings the listeners up to date, and goes on doing so for as long as any is wanted. */
  async follow(): Promise<void> {
    if (this.#stopped) return;
    const { port, lan, tailscale, urls } = this.#routes.get();
    if ((lan || tailscale || urls.length > 0) && this.#grants().every(({ local }) => local)) {
      this.#routes.set({ ...NOT_LISTENING, port });
    }
    this.#problem = await this.network.sync(() => this.#isOn()).then(() => null, messageOf);
    if (this.#problem) log(this.#problem);
    clearTimeout(this.#timer);
    if (this.#isOn()) this.#timer = setTimeout(() => this.follow(), FOLLOW_MS);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.network.close();
  }

  async invite({ scope, seconds, local, tailscale, url: given }: Invitation): Promise<PairingLink> {
    const url = local || tailscale ? null : (given ?? this.#deps.settings().url);
    const route = local ? "loopback" : tailscale ? "tailscale" : url ? "url" : "lan";
    const before = this.#routes.get();
    const urls = [...new Set([...before.urls, ...(given ? [given] : [])])];
    const expiresAt = Date.now() + seconds * 1000;
    const code = this.#codes.issue({ scope, local }, expiresAt);
    this.#routes.set({ ...before, lan: before.lan || route === "lan", tailscale: before.tailscale || tailscale, urls });
    try {
      await this.network.sync(() => this.#isOn(), { recheckTailnet: tailscale });
      const loopback = this.network.endpoint("loopback").origin;
      const { origin, fingerprint } =
        route === "url" ? { origin: new URL(String(url)).origin, fingerprint: null } : this.network.endpoint(route);
      const taken = new URL(origin).hostname === LOOPBACK ? "loopback" : route;
      // The firewall leaves loopback alone, which is also where a tunnel arrives.
      const exposed = taken === "lan" || taken === "tailscale";
      const firewall = PLATFORM === "darwin" && exposed ? await macFirewall(this.#deps.run) : null;
      return {
        url: `${origin}/#pair=${code}`,
        expiresAt: new Date(expiresAt).toISOString(),
        scope,
        route: taken,
        fingerprint,
        loopback,
        tailscaleAvailable: route === "lan" && (await isOnTailnet(this.#deps.run)),
        firewall: firewall && `${firewall.detail} ${firewall.advice}`,
      };
    } catch (error) {
      this.#codes.withdraw(code);
      this.#routes.set(before);
      throw error;
    } finally {
      await this.follow();
    }
  }

  /** `replaces` is the device that the same browser was until now. */
  pair(code: string, name: string, replaces: Device | null): { device: Device; token: string } {
    const paired = this.devices.add({ ...this.#codes.redeem(code), name: oneLine(name, 40) || "Device" });
    log(`Paired ${nameOf(paired.device)}, with ${paired.device.scope} scope.`);
    if (replaces) this.#drop(replaces);
    tellAll("a pairing", this.#onPaired);
    return paired;
  }

  onPaired(listener: () => void): void {
    this.#onPaired.push(listener);
  }

  onRevoked(listener: (device: Device) => void): void {
    this.#onRevoked.push(listener);
  }

  /** By id or name. Null revokes every device, and every open code. */
  revoke(query: string | null): Device[] {
    const named = ({ id, name }: Device): boolean => id === query || name.toLowerCase() === query?.toLowerCase();
    const doomed = this.devices.list().filter((device) => query === null || named(device));
    if (query === null) this.#codes.clear();
    else if (doomed.length === 0)
      throw new Failure("not_found", "No device has that id or name. See `beckon devices`.");
    else if (doomed.length > 1) throw new Failure("ambiguous", `${doomed.length} devices have that name. Use an id.`);
    for (const device of doomed) this.#drop(device);
    // Not at once: a page that reconnects straight away learns that it was revoked, rather than seeming offline.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.follow(), FOLLOW_MS);
    return doomed;
  }

  /** The page's address, for links in alerts. */
  pageAddress(): string | null {
    const configured = this.#deps.settings().url;
    const isPaired = this.devices.list().length > 0;
    const tunnel = configured ?? (isPaired ? this.#routes.get().urls.at(-1) : null);
    return pageAddressOf({
      used: isPaired ? this.page.get() : null,
      tunnel: tunnel ? new URL(tunnel).origin : null,
      served: this.network.origins(),
    });
  }

  /** Whether a phone could answer a request, and whether one has the page open now. */
  phones(): { paired: boolean; watching: boolean } {
    const canAnswer = ({ local, scope }: Device): boolean => !local && scope === "control";
    return { paired: this.devices.list().some(canAnswer), watching: this.watchers.devices().some(canAnswer) };
  }

  #drop(device: Device): void {
    this.devices.remove(device.id);
    this.watchers.cutOff(device);
    tellAll("a revocation", this.#onRevoked, device);
    log(`Revoked ${nameOf(device)}.`);
  }

  #grants(): { local: boolean }[] {
    return [...this.devices.list(), ...this.#codes.pending()];
  }

  #isOn(): boolean {
    return !this.#stopped && this.#grants().length > 0;
  }
}

export function nameOf({ name, id }: Device): string {
  return `${name} (${id})`;
}
