import type { Database } from "bun:sqlite";
import { existsSync } from "node:fs";
import { type HostAccess, type HostInfo, hostRoute } from "../core/model/hosts";
import type { Ledger } from "../store/ledger";
import { StoredValue } from "../store/stored-value";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";
import { HostConnection } from "./connection";
import { Mirrors } from "./mirror";

/** Tells this run of this daemon from any other. */
export const INSTANCE: string = crypto.randomUUID();

type Stored = Pick<HostInfo, "name" | "destination">;

/** The other machines whose sessions are shown here. */
export class Hosts implements HostAccess {
  readonly #database: Database;
  readonly #ledger: Ledger;
  readonly #stored: StoredValue<Stored[]>;
  /** The socket of the ssh agent that a command last named. */
  readonly #offered: StoredValue<string | null>;
  readonly #open = new Map<string, Stored & { link: HostConnection; mirrors: Mirrors }>();

  constructor(database: Database, ledger: Ledger) {
    this.#database = database;
    this.#ledger = ledger;
    this.#stored = new StoredValue(database, "hosts", []);
    this.#offered = new StoredValue<string | null>(database, "ssh-agent", null);
    ledger.onEvidence((id, signals) => {
      const mirror = signals.some(({ kind }) => kind === "seen") && ledger.get(id)?.mirror;
      if (mirror) void attempt("mark a session as seen", () => this.ask(mirror.host, hostRoute(mirror, "seen"), {}));
    });
  }

  start(): void {
    for (const host of this.#stored.get()) this.#connect(host).mirrors.lose();
  }

  list(): HostInfo[] {
    return Array.from(this.#open.values(), ({ name, destination, link: { status, problem, version }, mirrors }) => ({
      name,
      destination,
      status,
      problem,
      version,
      sessions: mirrors.live().length,
    }));
  }

  /** It is kept only if it answers. */
  async add(host: Stored, agentSocket?: string): Promise<void> {
    const twin = this.list().find(({ name, destination }) => name === host.name || destination === host.destination);
    if (twin) throw new Failure("bad_request", `${twin.name} has been added already.`);
    this.#agentOf(host.name).set(agentSocket ?? null);
    const { link } = this.#connect(host);
    await link.tried();
    if (this.#open.get(host.name)?.link !== link)
      throw new Failure("unreachable", `${host.name} was removed before it had answered.`);
    if (link.status === "connected") return this.#stored.set([...this.#stored.get(), host]);
    this.remove(host.name);
    throw new Failure("unreachable", `${host.name} was not added. ${link.problem}`);
  }

  remove(name: string): void {
    const { link, mirrors } = this.#named(name);
    link.stop();
    mirrors.drop();
    this.#agentOf(name).set(null);
    this.#open.delete(name);
    this.#stored.set(this.#stored.get().filter((host) => host.name !== name));
  }

  /** Takes note of a shell's ssh agent, and tries it on the hosts that took no key. */
  async offerAgent(socket: string): Promise<void> {
    this.#offered.set(socket);
    const links = Array.from(this.#open.values(), ({ link }) => link);
    await Promise.all(links.filter(({ lacksKey }) => lacksKey).map((link) => link.retry()));
  }

  async ask<Reply>(host: string, route: string, body?: object): Promise<Reply> {
    return this.#named(host).link.ask(route, body);
  }

  destinationOf(host: string): string {
    return this.#named(host).destination;
  }

  agentSocketOf(host: string): string | undefined {
    return this.#agentsFor(host).find((socket) => existsSync(socket));
  }

  stop(): void {
    for (const { link } of this.#open.values()) link.stop();
    this.#open.clear();
  }

  #named(name: string): Stored & { link: HostConnection; mirrors: Mirrors } {
    const host = this.#open.get(name);
    if (!host) throw new Failure("not_found", "There is no such host. See `beckon hosts`.");
    return host;
  }

  /** Each host keeps the agent that last got in, so that a shell with another one takes nothing away. */
  #agentOf(name: string): StoredValue<string | null> {
    return new StoredValue<string | null>(this.#database, `host-agent ${name}`, null);
  }

  #agentsFor(name: string): string[] {
    return [this.#agentOf(name).get(), this.#offered.get(), process.env.SSH_AUTH_SOCK].flatMap(
      (socket) => socket || [],
    );
  }

  #connect(host: Stored): { link: HostConnection; mirrors: Mirrors } {
    const cursor = new StoredValue<number | null>(this.#database, `host-cursor ${host.name}`, null);
    const mirrors = new Mirrors(this.#ledger, host.name, cursor);
    const link = new HostConnection({
      ...host,
      cursor: () => cursor.get(),
      agentSockets: () => this.#agentsFor(host.name),
      onConnected: (socket) => this.#agentOf(host.name).set(socket ?? null),
      onFeed(feed, first) {
        if (feed.instance === INSTANCE) throw new Error("That is this machine.");
        mirrors.take(feed, first);
      },
      onLost: () => void attempt("mark a host as unreachable", () => mirrors.lose()),
    });
    this.#open.set(host.name, { ...host, link, mirrors });
    return { link, mirrors };
  }
}
