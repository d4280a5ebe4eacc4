import type { StoredValue } from "../store/stored-value";
import type { RemoteSettings } from "../system/config";
import { Failure, messageOf } from "../system/errors";
import type { Run } from "../system/run";
import { LOOPBACK, lanAddress } from "./addresses";
import { ownIdentity, type TlsIdentity, usersIdentity } from "./certificate";
import type { Funnel } from "./funnel";
import { type Handler, Listeners } from "./listeners";
import { LocalName } from "./local-name";
import { RouteChecks } from "./route-check";
import { findTailnet, httpsObstacle, type Tailnet, tailnetIdentity } from "./tailscale";

const TAILNET_RETRY_MS = 60_000;
const TAILNET_RENEW_MS = 6 * 3_600_000;

/** What earlier pairings settled, and so what their devices expect to find. */
export interface ListenState {
  port: number | null;
  lan: boolean;
  tailscale: boolean;
  urls: string[];
}
export const NOT_LISTENING: ListenState = { port: null, lan: false, tailscale: false, urls: [] };

export interface Endpoint {
  origin: string;
  /** The address behind the origin's name, where Beckon knows it. */
  address?: string;
  /** The fingerprint is null if browsers trust the certificate. */
  fingerprint: string | null;
}

export interface NetworkDeps {
  listenState: StoredValue<ListenState>;
  funnel: Funnel;
  settings(): RemoteSettings;
  certificateFile: string;
  run: Run;
  fetch: Handler;
}

/** Keeps the TLS listeners on the addresses that paired devices use, as those come and go. */
export class Network {
  readonly funnel: Funnel;
  readonly checks = new RouteChecks();
  readonly #deps: NetworkDeps;
  readonly #listeners: Listeners;
  readonly #localName: LocalName;
  #lan: string | null = null;
  #identity: TlsIdentity | null = null;
  #tailnet: (Tailnet & { identity: TlsIdentity }) | null = null;
  #tailnetDue = 0;
  #tailnetProblem: Failure | null = null;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(deps: NetworkDeps) {
    this.#deps = deps;
    this.funnel = deps.funnel;
    this.#listeners = new Listeners((request) => {
      this.checks.notice(request);
      return deps.fetch(request);
    });
    this.#localName = new LocalName(deps.run);
  }

  /**
   * Opens or closes the listeners, after any earlier call has finished. It throws if an address cannot be listened on.
   */
  sync(shouldListen: () => boolean, { recheckTailnet = false } = {}): Promise<void> {
    if (recheckTailnet) this.#tailnetDue = 0;
    const synced = this.#queue.then(() => (shouldListen() ? this.#open() : this.close()));
    this.#queue = synced.catch(() => {});
    return synced;
  }

  close(): void {
    this.#listeners.update(new Map(), null);
  }

  get tailnetProblem(): Failure | null {
    return this.#tailnetProblem;
  }

  endpoint(route: "loopback" | "lan" | "tailscale"): Endpoint {
    const { port } = this.#listeners;
    if (route === "tailscale" && !this.#tailnet) throw this.#tailnetProblem;
    if (route === "tailscale")
      return { origin: `https://${this.#tailnet?.name}:${port}`, address: this.#tailnet?.address, fingerprint: null };
    const address = (route === "lan" && this.#lan) || LOOPBACK;
    return { origin: `https://${address}:${port}`, fingerprint: this.#identity?.fingerprint ?? null };
  }

  /** Every origin under which the page may be reached. Any other name is someone else's, pointed at this address. */
  origins(): string[] {
    const { listenState, settings } = this.#deps;
    const names = [LOOPBACK, "localhost", this.#localName.current, this.#lan, this.#tailnet?.name].filter(Boolean);
    const urls = [
      ...names.map((name) => `https://${name}:${this.#listeners.port}`),
      ...listenState.get().urls,
      settings().url,
      this.funnel.origin,
    ];
    return urls.flatMap((url) => (url && URL.parse(url)?.origin) || []);
  }

  /** Says for each route why it cannot be used now. This changes nothing. */
  async obstacles(): Promise<Record<"lan" | "tailscale" | "funnel", string | null>> {
    const { settings, run } = this.#deps;
    const lan =
      (settings().address ?? lanAddress()) ? null : "This computer is on no local network. Join the phone's Wi-Fi.";
    try {
      const tailnet = await findTailnet(run);
      return { lan, tailscale: httpsObstacle(tailnet), funnel: await this.funnel.obstacle(tailnet) };
    } catch (error) {
      return { lan, tailscale: messageOf(error), funnel: messageOf(error) };
    }
  }

  async #open(): Promise<void> {
    await this.#localName.refresh();
    const { listenState, settings, certificateFile } = this.#deps;
    const { port, address, certificate, key } = settings();
    const lan = address ?? lanAddress();
    this.#lan = listenState.get().lan || address || certificate ? lan : null;
    const names = [LOOPBACK, "localhost", this.#localName.current, ...(lan ? [lan] : [])];
    this.#identity = certificate && key ? usersIdentity(certificate, key) : await ownIdentity(certificateFile, names);
    await this.#followTailnet();

    const wanted = new Map([[LOOPBACK, this.#identity]]);
    if (this.#lan) wanted.set(this.#lan, this.#identity);
    if (this.#tailnet) wanted.set(this.#tailnet.address, this.#tailnet.identity);
    this.#listeners.update(wanted, port ?? listenState.get().port);
    if (listenState.get().port !== this.#listeners.port)
      listenState.set({ ...listenState.get(), port: this.#listeners.port });
  }

  async #followTailnet(): Promise<void> {
    const { listenState, run } = this.#deps;
    if (!listenState.get().tailscale) {
      this.#tailnet = null;
      this.#tailnetProblem = null;
      return;
    }
    if (Date.now() < this.#tailnetDue) return;
    try {
      const found = await findTailnet(run);
      this.#tailnet = { ...found, identity: await tailnetIdentity(run, found) };
      this.#tailnetProblem = null;
      this.#tailnetDue = Date.now() + TAILNET_RENEW_MS;
    } catch (error) {
      this.#tailnet = null;
      this.#tailnetProblem = new Failure("tailscale", messageOf(error));
      this.#tailnetDue = Date.now() + TAILNET_RETRY_MS;
    }
  }
}
