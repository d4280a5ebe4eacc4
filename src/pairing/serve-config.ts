// Reads and changes Tailscale's settings for Serve and Funnel, which the user may have entries of their own in.
// The commands and their output are those of cmd/tailscale/cli/serve_v2.go and ipn/serve.go in Tailscale 1.103.
import * as v from "valibot";
import { Failure } from "../system/errors";
import type { Run, RunResult } from "../system/run";
import { jsonReply } from "../system/run-output";
import { errorOf, OPERATOR_ADVICE, type Tailnet, tailscale } from "./tailscale";

const COMMAND_MS = 10_000;
const FUNNEL_PORTS = [443, 8443, 10_000];
const PORTS_CAPABILITY = "https://tailscale.com/cap/funnel-ports?ports=";

const ADVICE = [
  { sign: /access denied/i, advice: OPERATOR_ADVICE },
  { sign: /shields-up/, advice: "Allow incoming connections in its app, or with `tailscale set --shields-up=false`." },
];

const Ports = v.nullish(v.record(v.string(), v.unknown()), {});
const Handlers = v.nullish(v.record(v.string(), v.object({ Proxy: v.optional(v.string()) })), {});
/** Tailscale prints `null` if nothing has ever been served. */
const ServeConfig = v.nullable(
  v.object({
    TCP: Ports,
    Web: v.nullish(v.record(v.string(), v.object({ Handlers })), {}),
    AllowFunnel: v.nullish(v.record(v.string(), v.boolean()), {}),
    Foreground: v.nullish(v.record(v.string(), v.object({ TCP: Ports })), {}),
  }),
  {},
);
export type ServeConfig = v.InferOutput<typeof ServeConfig>;

/** One port of this computer's name on the tailnet. */
export interface Site {
  name: string;
  port: number;
}

export async function readServeConfig(run: Run): Promise<ServeConfig> {
  const result = await tailscale(run, ["serve", "status", "--json"], COMMAND_MS);
  const config = jsonReply(result, ServeConfig);
  if (!config) throw refusal("did not say what it serves", result);
  return config;
}

/** Says where a site's root is forwarded to, whether the site is public, and whether it serves other paths too. */
export function entryAt(config: ServeConfig, site: Site): { target?: string; isPublic: boolean; isShared: boolean } {
  const key = `${site.name}:${site.port}`;
  const { "/": root, ...others } = config.Web[key]?.Handlers ?? {};
  return { target: root?.Proxy, isPublic: config.AllowFunnel[key] === true, isShared: Object.keys(others).length > 0 };
}

/** Funnel makes a whole port public, so only a port with nothing else on it will do. */
export function freeFunnelPorts(config: ServeConfig, { capabilities }: Tailnet): number[] {
  const taken = [config, ...Object.values(config.Foreground)].flatMap(({ TCP }) => Object.keys(TCP).map(Number));
  const allowed = capabilities.find((name) => name.startsWith(PORTS_CAPABILITY))?.slice(PORTS_CAPABILITY.length) ?? "";
  const ranges = allowed.split(",").map((range) => range.split("-").map(Number));
  const isAllowed = (port: number): boolean =>
    ranges.some(([first = 0, last = first]) => first <= port && port <= last);
  return FUNNEL_PORTS.filter((port) => isAllowed(port) && !taken.includes(port));
}

/** Call this only if the tailnet allows Funnel. Otherwise the command waits for an admin to allow it. */
export async function addFunnel(run: Run, site: Site, target: string): Promise<void> {
  const result = await tailscale(run, ["funnel", "--bg", "--yes", `--https=${site.port}`, target], COMMAND_MS);
  if (result.outcome !== "ok") throw refusal("did not open a Funnel", result);
}

/**
 * Removes a site's root and no other path. Tailscale ends the site's Funnel with its last path. This uses `serve`,
 * because `funnel … off` first waits for the tailnet to allow Funnel.
 */
export async function removeRoot(run: Run, site: Site): Promise<void> {
  const result = await tailscale(run, removalOf(site), COMMAND_MS);
  if (result.outcome !== "ok") throw refusal("did not close the Funnel", result);
}

export function removalOf({ port }: Site): string[] {
  return ["serve", `--https=${port}`, "--set-path=/", "off"];
}

function refusal(what: string, result: RunResult): Failure {
  const error = errorOf(result);
  const advice = ADVICE.find(({ sign }) => sign.test(error))?.advice ?? "See `tailscale funnel status`, and try again.";
  return new Failure("tailscale", `Tailscale ${what}: ${error}. ${advice}`);
}
