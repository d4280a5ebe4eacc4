// The last step of an invitation: finding a route's address, and checking that the page can be reached through it.
import type { PairingLink } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { PLATFORM } from "../system/platform";
import type { Endpoint, Network } from "./network";

const CHECK_MS = 5_000;
/** Tailscale orders a Funnel's first certificate while the first visitor waits. */
const FIRST_FUNNEL_CHECK_MS = 45_000;

export type Route = { route: "lan" | "tailscale" | "funnel" } | { route: "url"; url: string };
type CheckedEndpoint = Endpoint & Pick<PairingLink, "problem">;

const unreached = (origin: string, fault: string, advice: string): string =>
  `Beckon could not reach its own page at ${origin}: ${fault}. ${advice}`;

/** Returns where a phone finds the page by this route. It throws if the route is sure not to work. */
export function checkedEndpoint(network: Network, chosen: Route): Promise<CheckedEndpoint> {
  if (chosen.route === "url") return throughTunnel(network, new URL(chosen.url).origin);
  return chosen.route === "funnel" ? throughFunnel(network) : direct(network, chosen.route);
}

/** The user may need the link's forwarding address to start the tunnel, so a failed check is only a warning. */
async function throughTunnel(network: Network, origin: string): Promise<CheckedEndpoint> {
  const fault = await network.checks.faultOf({ origin, trusted: true, limitMs: CHECK_MS });
  const advice = `The link works once your tunnel forwards that address to ${network.endpoint("loopback").origin}.`;
  return { origin, fingerprint: null, problem: fault ? unreached(origin, fault, advice) : undefined };
}

/** This computer may not use MagicDNS, and a new public name takes time to spread, so the tailnet's address comes first. */
async function throughFunnel(network: Network): Promise<CheckedEndpoint> {
  const { origin, address } = await network.funnel.open(network.endpoint("loopback").origin);
  const fault = await network.checks.faultOf({ origin, address, trusted: true, limitMs: FIRST_FUNNEL_CHECK_MS });
  if (fault && (await network.checks.faultOf({ origin, trusted: true, limitMs: CHECK_MS })))
    throw new Failure(
      "tailscale",
      unreached(origin, fault, "A first certificate can be slow, so try again in a minute."),
    );
  return { origin, fingerprint: null };
}

async function direct(network: Network, route: "lan" | "tailscale"): Promise<CheckedEndpoint> {
  const endpoint = network.endpoint(route);
  const fault = await network.checks.faultOf({ ...endpoint, trusted: false, limitMs: CHECK_MS });
  if (!fault) return endpoint;
  const problem = unreached(endpoint.origin, fault, "Check this computer's firewall and VPN, or pair in another way.");
  // macOS may hold the connection while it asks about its firewall or the local network, and then let a phone in.
  if (PLATFORM === "darwin") return { ...endpoint, problem };
  throw new Failure("unreachable", problem);
}
