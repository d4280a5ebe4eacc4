// Pairing lets a phone's browser reach the daemon. `invite` issues a code, and `pair` trades that code for a device's
// token. codes.ts keeps the codes and expires them, devices.ts stores the paired devices, and watchers.ts knows which
// have the page open. network.ts keeps the TLS listeners (listeners.ts) on the right addresses, with a certificate from
// certificate.ts or tailscale.ts, and funnel.ts can give them a public address. phone-routes.ts checks a route before
// its link is shown. A browser on this computer uses plain-listener.ts instead.
import type { Database } from "bun:sqlite";
import type { Device, PairingLink, Scope } from "../core/model/pairing";
import { StoredValue } from "../store/stored-value";
import { Failure, messageOf } from "../system/errors";
import { macFirewall } from "../system/firewall";
import { log, tellAll } from "../system/log";
import { PLATFORM } from "../system/platform";
import { qrRows } from "../system/qr";
import { LOOPBACK, pageAddressOf } from "./addresses";
import { Codes, type Grant } from "./codes";
import { Devices } from "./devices";
import { Funnel } from "./funnel";
import type { Handler } from "./listeners";
import { type ListenState, Network, type NetworkDeps, NOT_LISTENING } from "./network";
import { checkedEndpoint, type Route } from "./phone-routes";
import { PlainListener } from "./plain-listener";
import { isOnTailnet } from "./tailscale";
import { Watchers } from "./watchers";

const FOLLOW_MS = 5_000;

export interface Invitation {
  scope: Scope;
  /** How long the code lasts. `InvitationSchema` in api/routes/pairing.ts has the default and the maximum. */
  seconds: number;
  /** The invitation is for a browser on this computer. */
  local: boolean;
  /** The local network is the default route, unless `remote.url` is set. */
  lan?: boolean;
  tailscale: boolean;
  funnel?: boolean;
  url?: string;
}

/** A browser's attempt to pair over TLS. */
interface Scan {
  code: string;
  name: string;
  /** The address that the browser used. It is null on the socket. */
  origin: string | null;
  /** The token that the browser already holds. */
  token: string | undefined;
}

interface PairingDeps extends Omit<NetworkDeps, "listenState" | "funnel"> {
  fetchPlain: Handler;
}

/** Decides who may reach the daemon over TCP. The daemon listens only while a device is paired or a code is open. */
export class Pairing {
  readonly devices: Devices;
  readonly network: Network;
  readonly plain: PlainListener;
  readonly watchers = new Watchers();
  /** Where the last phone to pair found the page. */
  readonly #page: StoredValue<string | null>;
  readonly #onRevoked: ((device: Device) => void)[] = [];
  readonly #deps: PairingDeps;
  readonly #listenState: StoredValue<ListenState>;
  readonly #codes = new Codes("beckon pair");
  readonly #onPaired: (() => void)[] = [];
  #problem: string | null = null;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(database: Database, deps: PairingDeps) {
    this.#deps = deps;
    this.devices = new Devices(database);
    this.#page = new StoredValue(database, "page-address", null);
    this.#listenState = new StoredValue(database, "remote-routes", NOT_LISTENING);
    this.network = new Network({ ...deps, listenState: this.#listenState, funnel: new Funnel(database, deps.run) });
    this.plain = new PlainListener(deps.fetchPlain, (device) => this.watchers.cutOff(device));
  }

  get problem(): string | null {
    const cause = this.#problem ?? this.network.tailnetProblem?.message;
    return cause && this.#shouldListen() ? `Paired devices may not get through. ${cause}` : this.network.funnel.problem;
  }

  /** Brings the listeners up to date, and goes on doing so for as long as any is wanted. */
  async follow(): Promise<void> {
    if (this.#stopped) return;
    const { port, lan, tailscale, urls } = this.#listenState.get();
    if ((lan || tailscale || urls.length > 0) && this.#grants().every(({ local }) => local)) {
      this.#listenState.set({ ...NOT_LISTENING, port });
    }
    this.#problem = await this.network.sync(() => this.#shouldListen()).then(() => null, messageOf);
    if (this.#problem) log(this.#problem);
    // A port that Beckon failed to take is another program's, which a Funnel must not be moved to.
    if (!this.#stopped && !(this.#problem && this.#needsFunnel()))
      await this.network.funnel.follow(() => this.#funnelTarget());
    clearTimeout(this.#timer);
    if (!this.#stopped && (this.#shouldListen() || this.network.funnel.origin))
      this.#timer = setTimeout(() => this.follow(), FOLLOW_MS);
  }

  /** Open codes end with the daemon, and so does a Funnel that only they needed. */
  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#codes.clear();
    this.network.close();
    this.plain.close();
    if (!this.#needsFunnel()) await this.network.funnel.follow(() => null);
  }

  async invite(invitation: Invitation): Promise<PairingLink> {
    return invitation.local ? this.#inviteBrowser(invitation) : this.#invitePhone(invitation);
  }

  #inviteBrowser({ scope, seconds }: Invitation): PairingLink {
    const expiresAt = Date.now() + seconds * 1000;
    const url = this.plain.invite(scope, expiresAt);
    return {
      url,
      expiresAt: new Date(expiresAt).toISOString(),
      scope,
      route: "loopback",
      fingerprint: null,
      loopback: new URL(url).origin,
      tailscaleAvailable: false,
      firewall: null,
    };
  }

  async #invitePhone(invitation: Invitation): Promise<PairingLink> {
    const { scope, seconds, tailscale, url: givenUrl } = invitation;
    const chosen = routeFor(invitation, this.#deps.settings().url);
    const { route } = chosen;
    const before = this.#listenState.get();
    const urls = [...new Set([...before.urls, ...(givenUrl ? [givenUrl] : [])])];
    const expiresAt = Date.now() + seconds * 1000;
    const { code, shortCode } = this.#codes.issue({ scope, local: false, route }, expiresAt);
    this.#listenState.set({
      ...before,
      lan: before.lan || route === "lan",
      tailscale: before.tailscale || tailscale,
      urls,
    });
    try {
      await this.network.sync(() => this.#shouldListen(), { recheckTailnet: tailscale });
      const loopback = this.network.endpoint("loopback").origin;
      const { origin, fingerprint, problem } = await checkedEndpoint(this.network, chosen);
      const actualRoute = new URL(origin).hostname === LOOPBACK ? "loopback" : route;
      // The firewall leaves loopback alone, which is also where a tunnel arrives.
      const exposed = actualRoute === "lan" || actualRoute === "tailscale";
      const firewall = PLATFORM === "darwin" && exposed ? await macFirewall(this.#deps.run) : null;
      return {
        url: `${origin}/#pair=${code}`,
        expiresAt: new Date(expiresAt).toISOString(),
        scope,
        route: actualRoute,
        fingerprint,
        loopback,
        tailscaleAvailable: route === "lan" && (await isOnTailnet(this.#deps.run)),
        firewall: firewall && `${firewall.detail} ${firewall.advice}`,
        shortCode,
        qr: await qrRows(`${origin}/#pair=${code}`),
        problem,
      };
    } catch (error) {
      this.#codes.withdraw(code);
      this.#listenState.set(before);
      throw error;
    } finally {
      await this.follow();
    }
  }

  /**
   * A browser that is already paired keeps its device, since a Home Screen app may share the token. For such a browser
   * a code that no longer works is no error. It changes nothing, and so does not show the token to the page's scripts.
   */
  pair({ code, name, origin, token }: Scan): { device: Device; token?: string } {
    const known = token ? this.devices.holderOf(token) : null;
    // A typed code can be used at another address than its link's, and a Funnel has to stay for whoever came through it.
    const used = (grant: Grant): Grant =>
      origin && origin === this.network.funnel.origin ? { ...grant, route: "funnel" } : grant;
    if (!known) return this.#welcome(this.devices.add(name, used(this.#codes.redeem(code))), origin);
    const grant = this.#codes.tryRedeem(code);
    return grant ? this.#welcome({ device: this.devices.renew(known, used(grant)), token }, origin) : { device: known };
  }

  #welcome<Pair extends { device: Device }>(paired: Pair, origin: string | null): Pair {
    log(`Paired ${nameOf(paired.device)}, with ${paired.device.scope} scope.`);
    if (origin) this.#page.set(origin);
    tellAll("a pairing", this.#onPaired);
    return paired;
  }

  /** Lists the devices of both kinds of listener. */
  list(): Device[] {
    return [...this.devices.list(), ...this.plain.list()];
  }

  /** Returns the one device with this id or name, or throws. */
  find(query: string): Device {
    const named = ({ id, name }: Device): boolean => id === query || name.toLowerCase() === query.toLowerCase();
    const [device, ...others] = this.list().filter(named);
    if (!device) throw new Failure("not_found", "No device has that id or name. See `beckon devices`.");
    if (others.length > 0) throw new Failure("ambiguous", `${others.length + 1} devices have that name. Use an id.`);
    return device;
  }

  onPaired(listener: () => void): void {
    this.#onPaired.push(listener);
  }

  onRevoked(listener: (device: Device) => void): void {
    this.#onRevoked.push(listener);
  }

  /** Revokes the device with this id or name. A null `query` revokes every device, and every open code. */
  revoke(query: string | null): Device[] {
    const matches = query === null ? this.list() : [this.find(query)];
    if (query === null) {
      this.#codes.clear();
      this.plain.withdrawCodes();
    }
    for (const device of matches) this.#drop(device);
    // The listeners stay up a while, so that a page that reconnects learns that it was revoked and is not offline.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.follow(), FOLLOW_MS);
    return matches;
  }

  /** The page's address, for links in alerts. */
  pageAddress(): string | null {
    const configured = this.#deps.settings().url;
    const isPaired = this.devices.list().length > 0;
    const tunnel = configured ?? (isPaired ? this.#listenState.get().urls.at(-1) : null);
    return pageAddressOf({
      used: isPaired ? this.#page.get() : null,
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
    this.plain.remove(device.id);
    this.watchers.cutOff(device);
    tellAll("a revocation", this.#onRevoked, device);
    log(`Revoked ${nameOf(device)}.`);
  }

  #grants(): Grant[] {
    return [...this.devices.list(), ...this.#codes.pending()];
  }

  #needsFunnel(): boolean {
    return this.#grants().some(({ route }) => route === "funnel");
  }

  #funnelTarget(): string | null {
    return this.#needsFunnel() ? this.network.endpoint("loopback").origin : null;
  }

  #shouldListen(): boolean {
    return !this.#stopped && this.#grants().length > 0;
  }
}

function routeFor({ lan, tailscale, funnel, url }: Invitation, configuredUrl: string | null): Route {
  if (funnel) return { route: "funnel" };
  if (tailscale) return { route: "tailscale" };
  const tunnel = lan ? null : (url ?? configuredUrl);
  return tunnel ? { route: "url", url: tunnel } : { route: "lan" };
}

export function nameOf({ name, id }: Device): string {
  return `${name} (${id})`;
}
