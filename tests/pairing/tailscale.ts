// A stand-in for Tailscale's command. The files named here are in tailscale/tailscale at de9ec7ee2 (1.103.0).
import { ownIdentity } from "../../src/pairing/certificate";

export const TAILNET_NAME = "desk.tail1234.ts.net";

const quoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;
/** cmd/tailscale/tailscale.go prints an error to standard error, and exits with 1. */
const fail = (text) => `{ printf '%s\\n' ${quoted(text)} >&2; exit 1; }`;

/**
 * `state` is the backend's, or null while tailscaled does not run. `operator` says whether the user may change things,
 * and `https` whether the tailnet has certificates on. `order` is how Let's Encrypt fails. `app` is the Mac app.
 */
export async function installTailscale(sandbox, options = {}) {
  const { state = "Running", operator = true, https = true, order = null, outdated = false, app = false } = options;
  const { cert, key } = await ownIdentity(sandbox.path("tailnet.pem"), [TAILNET_NAME]);
  // ipn/ipnstate/ipnstate.go has these fields, and cmd/tailscale/cli/status.go prints them in every state.
  const known = state !== "NeedsLogin";
  const Self = { DNSName: known ? `${TAILNET_NAME}.` : "", TailscaleIPs: known ? ["127.0.0.2", "fd7a::1"] : null };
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
    `*) ${fail("The stand-in does not know these arguments.")} ;;`,
    "esac",
  ];
  sandbox.program("tailscale", script.filter(Boolean).join("\n"));
}
