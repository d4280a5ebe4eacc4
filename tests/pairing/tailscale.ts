// A stand-in for Tailscale's command. The files named here are in tailscale/tailscale at de9ec7ee2 (1.103.0).
import { join } from "node:path";
import { ownIdentity } from "../../src/pairing/certificate";

export const TAILNET_NAME = "desk.tail1234.ts.net";
const SERVE = join(import.meta.dir, "tailscale-serve.ts");
const SERVE_CONFIG = "tailscale/serve.json";

export const serveConfig = (sandbox) => JSON.parse(sandbox.read(SERVE_CONFIG));
export const setServeConfig = (sandbox, config) => sandbox.write(SERVE_CONFIG, config);

const quoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;
/** cmd/tailscale/tailscale.go prints an error to standard error, and exits with 1. */
const fail = (text) => `{ printf '%s\\n' ${quoted(text)} >&2; exit 1; }`;

/**
 * `state` is the backend's, or null while tailscaled does not run. `operator` says whether the user may change things,
 * and `https` and `funnel` whether the tailnet allows each.
 * `order` is how Let's Encrypt fails. `app` is the Mac app.
 */
export async function installTailscale(sandbox, options = {}) {
  const { state = "Running", operator = true, https = true, order = null, outdated = false, app = false } = options;
  const { funnel = true, funnelPorts = "443,8443,10000", shieldsUp = false } = options;
  // tailcfg/nodecap/nodecap.go has these names.
  const allowed = [
    https && "https",
    funnel && "funnel",
    funnel && `https://tailscale.com/cap/funnel-ports?ports=${funnelPorts}`,
  ];
  const capabilities = allowed.filter(Boolean);
  sandbox.write("tailscale/node.json", { name: TAILNET_NAME, capabilities, operator, shieldsUp });
  if (!sandbox.read(SERVE_CONFIG)) setServeConfig(sandbox, null);
  const { cert, key } = await ownIdentity(sandbox.path("tailnet.pem"), [TAILNET_NAME]);
  // ipn/ipnstate/ipnstate.go has these fields, and cmd/tailscale/cli/status.go prints them in every state.
  const known = state !== "NeedsLogin";
  const Self = {
    DNSName: known ? `${TAILNET_NAME}.` : "",
    TailscaleIPs: known ? ["127.0.0.2", "fd7a::1"] : null,
    CapMap: Object.fromEntries(capabilities.map((name) => [name, null])),
  };
  const status = { BackendState: state, Self, CertDomains: https ? [TAILNET_NAME] : null };
  const certificate = [
    // ipn/localapi/cert.go denies it, and cmd/tailscale/cli/cli.go adds the advice.
    !operator &&
      fail(
        "Access denied: cert access denied\n\nUse 'sudo tailscale cert'.\nTo not require root, use 'sudo tailscale set --operator=$USER' once.",
      ),
    // feature/acme/cert.go has these two refusals.
    !https && fail("500 Internal Server Error: your Tailscale account does not support getting TLS certs"),
    `[ "$6" = ${TAILNET_NAME} ] || ${fail("500 Internal Server Error: invalid domain")}`,
    // cmd/tailscale/cli/cert.go prints this note when an order takes over a second.
    `echo 'Fetching TLS certificate: Fetching TLS certificate via ACME for: ${TAILNET_NAME}' >&2`,
    order && fail(order),
    `printf '%s\\n' ${quoted(cert)} ${quoted(key)}`,
  ];
  const script = [
    // The app's source is closed. See https://github.com/tailscale/tailscale/issues/7140 for the variable, and
    // https://github.com/Dimillian/CodexMonitor/issues/373 for the words.
    app && `[ -n "$TAILSCALE_BE_CLI$TERM" ] || { echo 'The Tailscale GUI failed to start'; exit; }`,
    // cmd/tailscale/cli/diag.go has this error, and cli.go the warning.
    !state && fail("failed to connect to local tailscaled; it doesn't appear to be running"),
    outdated && `echo 'Warning: client version "1.103.0" != tailscaled server version "1.102.0"' >&2`,
    'case "$*" in',
    `"status --json" | "status --json --peers=false") echo ${quoted(JSON.stringify(status))} ;;`,
    `"cert --cert-file - --key-file - "*) ${certificate.filter(Boolean).join("\n")} ;;`,
    `"serve "* | "funnel "*) exec ${[process.execPath, SERVE, sandbox.path("tailscale")].map(quoted).join(" ")} "$@" ;;`,
    `*) ${fail("The stand-in does not know these arguments.")} ;;`,
    "esac",
  ];
  sandbox.program("tailscale", script.filter(Boolean).join("\n"));
}

/**
 * Plays tailscaled for visitors to one port, and gives the address to connect to. As `reverseProxy` in
 * ipn/ipnlocal/serve.go does, it keeps the visitor's Host, and skips verification only for an `https+insecure` target.
 */
export function startFunnelProxy(sandbox, port) {
  const site = `${TAILNET_NAME}:${port}`;
  async function forward(request) {
    const { Web, AllowFunnel } = serveConfig(sandbox);
    const target = AllowFunnel?.[site] && Web[site].Handlers["/"]?.Proxy;
    if (!target) return new Response(null, { status: 404 });
    const { pathname, search } = new URL(request.url);
    const { method } = request;
    const headers = { ...request.headers.toJSON(), "X-Forwarded-Host": site, "Tailscale-Funnel-Request": "?1" };
    const body = method === "POST" ? await request.bytes() : undefined;
    const tls = { rejectUnauthorized: !target.startsWith("https+insecure:") };
    const options = { method, headers, body, tls, decompress: false, keepalive: false };
    return fetch(target.replace("+insecure", "") + pathname + search, options).catch(
      () => new Response(null, { status: 502 }),
    );
  }
  const pem = Bun.file(sandbox.path("tailnet.pem"));
  const server = Bun.serve({ hostname: "127.0.0.2", port, tls: { cert: pem, key: pem }, fetch: forward });
  sandbox.defer(() => server.stop(true));
  return `https://127.0.0.2:${port}`;
}
