// Before Beckon shows a pairing link, it asks for its own page through the link's address. The request carries a random
// mark, and the check passes only if that mark arrives here, so another server that answers cannot be taken for Beckon.
import { codeOf, messageOf } from "../system/errors";
import { newSecret } from "../system/tokens";

const MARK = "?check=";

export interface Probe {
  origin: string;
  /** Where to connect, if not to the origin's own name. */
  address?: string;
  /** Whether the certificate has to be one that browsers trust. */
  trusted: boolean;
  limitMs: number;
}

const CAUSES: [RegExp, string][] = [
  [/ENOTFOUND|EAI_|ESERVFAIL|ETIMEOUT/, "its name was not found"],
  [/ECONNREFUSED/, "nothing answers there"],
  [/CERT|SELF_SIGNED|UNABLE_TO_/, "its certificate is not one that browsers trust"],
];

export class RouteChecks {
  /** For each check under way, whether its mark has arrived. */
  readonly #arrived = new Map<string, boolean>();

  /** The TLS listeners show each request to this. */
  notice({ url }: Request): void {
    const mark = this.#arrived.size > 0 && url.split(MARK)[1];
    if (mark && this.#arrived.has(mark)) this.#arrived.set(mark, true);
  }

  /** Says why the page cannot be reached that way, as a clause. It returns null if it can be. */
  async faultOf(probe: Probe): Promise<string | null> {
    const mark = newSecret(16);
    this.#arrived.set(mark, false);
    try {
      const status = await statusOf(`/${MARK}${mark}`, probe);
      if (!this.#arrived.get(mark)) return `something else answered, with ${status}`;
      return status === "200"
        ? null
        : `the request was refused with ${status}, as when a proxy changes its Host header`;
    } catch (error) {
      return CAUSES.find(([sign]) => sign.test(codeOf(error) ?? ""))?.[1] ?? messageOf(error).replace(/\.$/, "");
    } finally {
      this.#arrived.delete(mark);
    }
  }
}

/** This does not use `fetch`, which would obey `HTTPS_PROXY` even for an address on the local network. */
async function statusOf(path: string, { origin, address, trusted, limitMs }: Probe): Promise<string> {
  const { connect } = process.getBuiltinModule("node:tls");
  const { isIP } = process.getBuiltinModule("node:net");
  const { host, hostname, port } = new URL(origin);
  const name = hostname.replace(/^\[|\]$/g, "");
  const { promise, resolve, reject } = Promise.withResolvers<string>();
  const timer = setTimeout(() => reject(new Error("no answer came in time")), limitMs);
  const socket = connect({
    host: address ?? name,
    port: Number(port || 443),
    servername: isIP(name) ? undefined : name,
    rejectUnauthorized: trusted,
  });
  socket.on("secureConnect", () => socket.write(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`));
  socket.on("data", (reply) => resolve(/^HTTP\/1\.\d (\d{3})/.exec(String(reply))?.[1] ?? "no HTTP status"));
  socket.on("error", reject);
  socket.on("close", () => reject(new Error("the connection was closed with no answer")));
  return promise.finally(() => {
    clearTimeout(timer);
    socket.destroy();
  });
}
