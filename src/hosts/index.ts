// A host is another machine that runs Beckon, and whose sessions are shown here. For each one, connection.ts keeps
// ssh running `beckon relay` there, protocol.ts checks what that prints, and mirror.ts copies the sessions into the
// ledger. This file holds the list of hosts, and forwards actions to them.
import type { Database } from "bun:sqlite";
import { existsSync } from "node:fs";
import type { HostInfo, Mirror } from "../core/model/hosts";
import { sessionRoute } from "../core/model/routes";
import type { SessionRecord } from "../core/state/record";
import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";
import { StoredValue } from "../store/stored-value";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";
import { HostConnection } from "./connection";
import { Mirrors } from "./mirror";

/** This id tells this run of this daemon from any other, so that a machine cannot be added to itself. */
export const INSTANCE: string = crypto.randomUUID();

type Stored = Pick<HostInfo, "name" | "destination">;

interface OpenHost extends Stored {
  connection: HostConnection;
  mirrors: Mirrors;
}

export type MirroredSession = SessionRecord & { mirror: Mirror };

/** Whether a session runs on a host, and not on this machine. */
export function isMirrored(session: SessionRecord | null): session is MirroredSession {
  return Boolean(session?.mirror);
}

/** The other machines whose sessions are shown here. */
export class Hosts {
  readonly #database: Database;
  readonly #ledger: Ledger;
  readonly #stored: StoredValue<Stored[]>;
  /** The socket of the ssh agent that a command last named. */
  readonly #offered: StoredValue<string | null>;
  readonly #open = new Map<string, OpenHost>();

  constructor(database: Database, ledger: Ledger) {
    this.#database = database;
    this.#ledger = ledger;
    this.#stored = new StoredValue(database, "hosts", []);
    this.#offered = new StoredValue<string | null>(database, "ssh-agent", null);
    ledger.onEvidence((id, signals) => {
      const session = signals.some(({ kind }) => kind === "seen") ? ledger.get(id) : null;
      if (isMirrored(session)) void this.markSeen(session);
    });
  }

  start(): void {
    for (const host of this.#stored.get()) this.#connect(host).mirrors.lose();
  }

  list(): HostInfo[] {
    return Array.from(
      this.#open.values(),
      ({ name, destination, connection: { status, problem, version }, mirrors }) => ({
        name,
        destination,
        status,
        problem,
        version,
        sessions: mirrors.live().length,
      }),
    );
  }

  /** Connects to a new host, and keeps it only if it answers. */
  async add(host: Stored, agentSocket?: string): Promise<void> {
    const twin = this.list().find(({ name, destination }) => name === host.name || destination === host.destination);
    if (twin) throw new Failure("bad_request", `${twin.name} has been added already.`);
    this.#agentOf(host.name).set(agentSocket ?? null);
    const { connection } = this.#connect(host);
    await connection.tried();
    if (this.#open.get(host.name)?.connection !== connection)
      throw new Failure("unreachable", `${host.name} was removed before it had answered.`);
    if (connection.status === "connected") return this.#stored.set([...this.#stored.get(), host]);
    this.remove(host.name);
    throw new Failure("unreachable", `${host.name} was not added. ${connection.problem}`);
  }

  remove(name: string): void {
    const { connection, mirrors } = this.#named(name);
    connection.stop();
    mirrors.drop();
    this.#agentOf(name).set(null);
    this.#open.delete(name);
    this.#stored.set(this.#stored.get().filter((host) => host.name !== name));
  }

  /** Takes note of a shell's ssh agent, and tries it on the hosts that took no key. */
  async offerAgent(socket: string): Promise<void> {
    this.#offered.set(socket);
    const connections = Array.from(this.#open.values(), ({ connection }) => connection);
    await Promise.all(connections.filter(({ lacksKey }) => lacksKey).map((connection) => connection.retry()));
  }

  /**
   * Asks a session's own machine to do something with it. Every action on a host's session goes through here.
   * `routeFor` gets the session's id on that machine. With a `body` the call is a POST. The host's failures are thrown.
   */
  async forward<Reply extends object>(
    session: MirroredSession,
    routeFor: (id: string) => string,
    body?: object,
  ): Promise<Reply> {
    const { host, session: there } = session.mirror;
    const reply = await this.#named(host).connection.call<Reply>(routeFor(there.id), body);
    if (!("session" in reply) || typeof reply.session !== "string") return reply;
    return { ...reply, session: reply.session === there.id ? session.id : oneLine(reply.session) };
  }

  markSeen(session: MirroredSession): Promise<void> {
    return attempt("mark a session as seen", () => this.forward(session, (id) => sessionRoute(id, "seen"), {}));
  }

  /** Gets a report that is about a whole host, such as its usage. */
  async report(host: string, route: string): Promise<object> {
    return this.#named(host).connection.call(route);
  }

  destinationOf(host: string): string {
    return this.#named(host).destination;
  }

  /** Returns the socket of the ssh agent that is likeliest to hold a host's key. */
  agentSocketOf(host: string): string | undefined {
    return this.#agentsFor(host).find((socket) => existsSync(socket));
  }

  stop(): void {
    for (const { connection } of this.#open.values()) connection.stop();
    this.#open.clear();
  }

  #named(name: string): OpenHost {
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

  #connect(host: Stored): OpenHost {
    const cursor = new StoredValue<number | null>(this.#database, `host-cursor ${host.name}`, null);
    const mirrors = new Mirrors(this.#ledger, host.name, cursor);
    const connection = new HostConnection({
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
    const open = { ...host, connection, mirrors };
    this.#open.set(host.name, open);
    return open;
  }
}
