import { refusalIfFull } from "../system/connections";
import { codeOf, Failure, messageOf } from "../system/errors";
import type { TlsIdentity } from "./certificate";

const USUAL_PORT = 7465;
/** The API refuses a body over its own limit with a clear message. This limit only cuts off absurd ones. */
const HARD_BODY_BYTES = 8_000_000;
/** This has to be longer than a stream's heartbeat, and than the slowest action. */
const IDLE_SECONDS = 75;

export type Handler = (request: Request) => Response | Promise<Response>;

interface ServerOptions {
  development: false;
  maxRequestBodySize: number;
  idleTimeout: number;
  fetch(request: Request, server: Bun.Server<undefined>): Response | Promise<Response>;
}

/** Every listener on TCP has the same limits. */
export function serverOptions(handle: Handler): ServerOptions {
  return {
    development: false,
    maxRequestBodySize: HARD_BODY_BYTES,
    idleTimeout: IDLE_SECONDS,
    fetch: (request, server) => refusalIfFull(server) ?? handle(request),
  };
}

/** One TLS server for each address, all on one port. */
export class Listeners {
  readonly #servers = new Map<string, { server: Bun.Server<undefined>; fingerprint: string }>();
  readonly #fetch: Handler;
  port: number | null = null;

  constructor(fetch: Handler) {
    this.#fetch = fetch;
  }

  /** Listens on just these addresses. With no port given it takes the usual one, or any that is free. */
  update(wanted: Map<string, TlsIdentity>, port: number | null): void {
    for (const [address, { server, fingerprint }] of this.#servers) {
      if (wanted.get(address)?.fingerprint === fingerprint && (port ?? this.port) === this.port) continue;
      void server.stop(true);
      this.#servers.delete(address);
    }
    if (this.#servers.size === 0) this.port = port;
    for (const [address, identity] of wanted) {
      if (this.#servers.has(address)) continue;
      const server = this.#listen(address, identity, this.port ?? USUAL_PORT);
      this.#servers.set(address, { server, fingerprint: identity.fingerprint });
      this.port = server.port ?? null;
    }
  }

  #listen(hostname: string, identity: TlsIdentity, port: number): Bun.Server<undefined> {
    try {
      return Bun.serve({
        hostname,
        port,
        tls: { cert: identity.cert, key: identity.key },
        ...serverOptions(this.#fetch),
      });
    } catch (error) {
      if (codeOf(error) === "EADDRINUSE" && this.port === null && port !== 0)
        return this.#listen(hostname, identity, 0);
      const advice = "Set remote.port or remote.address in the settings.";
      throw new Failure("listen", `Cannot listen on ${hostname}:${port}: ${messageOf(error)} ${advice}`);
    }
  }
}
