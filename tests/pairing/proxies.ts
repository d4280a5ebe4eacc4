// Reverse proxies that the tests put between a phone and the daemon.
import { mkdirSync } from "node:fs";
import { userInfo } from "node:os";
import { ownIdentity } from "../../src/pairing/certificate";
import { condaProgram } from "../harness/tools";
import { until } from "../harness/wait";

/** The name that the phone uses. It is reserved, and the browser is told that it leads to loopback. */
const NAME = "desk.example.org";
export const RESOLVING = { args: [`--host-resolver-rules=MAP ${NAME} 127.0.0.1`] };

export const [NGINX, CADDY] = [condaProgram("nginx"), condaProgram("caddy")];
const UNCHECKED = { rejectUnauthorized: false };

/** Starts a proxy in front of the daemon, as `beckon pair --url` advises, and gives the pairing link. */
export async function behind(sandbox, start) {
  const spare = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response() });
  const { port } = spare;
  const origin = `https://${NAME}:${port}`;
  const { url, loopback } = await sandbox.json("pair", "--url", origin);
  const folder = sandbox.path("proxy");
  mkdirSync(folder);
  const { cert, key } = await ownIdentity(`${folder}/identity.pem`, [NAME]);
  const files = { cert: sandbox.write("proxy/cert.pem", cert), key: sandbox.write("proxy/key.pem", key) };
  await spare.stop(true);
  const proxy = start(sandbox, { port, upstream: loopback, folder, ...files });
  const answers = () =>
    fetch(`https://127.0.0.1:${port}/`, { tls: UNCHECKED }).then(
      ({ ok }) => ok,
      () => false,
    );
  await until(() => `the proxy to answer: ${sandbox.read(`${folder}/log`)}`, answers);
  return { url, origin, proxy };
}

/** The real nginx. Its one directive about proxying is `proxy_pass`, and the rest keep it within the sandbox. */
export function nginx(sandbox, { port, upstream, folder, cert, key }) {
  const temporary = ["client_body", "proxy", "fastcgi", "scgi", "uwsgi"].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  const config = `daemon off; master_process off; user ${userInfo().username}; pid ${folder}/pid;
    events {}
    http {
      access_log off; ${temporary.join(" ")}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate ${cert}; ssl_certificate_key ${key};
        location / { proxy_pass ${upstream}; }
      }
    }`;
  sandbox.spawn([NGINX, "-e", `${folder}/log`, "-c", sandbox.write("proxy/nginx.conf", config)]);
}

/** The real Caddy. It is given its certificate, and is kept from ordering or installing any. */
export function caddy(sandbox, { port, upstream, folder, cert, key }) {
  const config = `{
      admin off
      auto_https off
      skip_install_trust
      ocsp_stapling off
      persist_config off
      grace_period 1ms
    }
    https://:${port} {
      bind 127.0.0.1
      tls ${cert} ${key}
      reverse_proxy ${upstream} {
        transport http {
          tls_insecure_skip_verify
        }
      }
    }`;
  sandbox.spawn([CADDY, "run", "--config", sandbox.write("proxy/Caddyfile", config)], {
    stderr: Bun.file(`${folder}/log`),
  });
}

/**
 * A proxy that holds every response until it ends, which is what a Cloudflare quick tunnel does to a GET
 * (https://github.com/cloudflare/cloudflared/issues/1449). `open` has the routes that it is waiting on.
 */
export function holding(sandbox, { port, upstream, cert, key }) {
  const proxy = { open: [], refusesStreams: false, passesFirstEvent: false };
  async function pass(request) {
    const { pathname, search } = new URL(request.url);
    if (proxy.refusesStreams && request.headers.get("Accept") === "text/event-stream")
      return new Response(null, { status: 502 });
    const { method, signal } = request;
    const headers = new Headers(request.headers);
    headers.delete("Host");
    const body = method === "POST" ? await request.bytes() : undefined;
    proxy.open.push(pathname + search);
    try {
      const options = { method, headers, body, signal, tls: UNCHECKED, decompress: false, keepalive: false };
      const reply = await fetch(upstream + pathname + search, options);
      if (proxy.passesFirstEvent && pathname === "/v1/live") {
        const { value } = await reply.body.getReader().read();
        return new Response(new ReadableStream({ start: (stream) => stream.enqueue(value) }), reply);
      }
      return new Response(await reply.bytes(), reply);
    } catch {
      return new Response("Bad gateway", { status: 502 });
    } finally {
      proxy.open.splice(proxy.open.indexOf(pathname + search), 1);
    }
  }
  const tls = { cert: Bun.file(cert), key: Bun.file(key) };
  const server = Bun.serve({ hostname: "127.0.0.1", port, tls, idleTimeout: 0, fetch: pass });
  sandbox.defer(() => void server.stop(true));
  return proxy;
}
