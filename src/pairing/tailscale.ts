import { existsSync } from "node:fs";
import * as v from "valibot";
import { oneLine } from "../core/text";
import { Failure } from "../system/errors";
import { appleProgram } from "../system/platform";
import type { Run, RunResult } from "../system/run";
import { jsonReply } from "../system/run-output";
import { identityFrom, type TlsIdentity } from "./certificate";

const MAC_APP = "/Applications/Tailscale.app/Contents/MacOS/Tailscale";
/** A first certificate is ordered from Let's Encrypt while the command waits. */
const CERTIFICATE_MS = 55_000;

const Status = v.object({ BackendState: v.string(), Self: v.optional(v.unknown()) });
const Self = v.object({
  DNSName: v.pipe(v.string(), v.regex(/^\w[\w.-]+$/)),
  TailscaleIPs: v.array(v.string()),
  CapMap: v.nullish(v.record(v.string(), v.unknown()), {}),
});

const STATE_ADVICE: Record<string, string> = {
  NeedsLogin: "Log in from its app, or with `tailscale login`.",
  NeedsMachineAuth: "An admin of the tailnet has to approve this computer.",
  Stopped: "Connect from its app, or with `tailscale up`.",
};

export const OPERATOR_ADVICE = "Give your user that right with `sudo tailscale set --operator=$USER`.";
const HTTPS_ADVICE = "Turn on HTTPS at https://login.tailscale.com/admin/dns.";

const CERTIFICATE_ADVICE = [
  { sign: /access denied/i, advice: OPERATOR_ADVICE },
  { sign: /does not support getting TLS certs/, advice: HTTPS_ADVICE },
  { sign: /did not answer in time/, advice: "A first order can be slow, so try again in a minute." },
];

export interface Tailnet {
  name: string;
  address: string;
  /** What the tailnet allows this computer, such as `https` and `funnel`. */
  capabilities: string[];
}

/**
 * The Mac app's program opens a second app unless it sees this variable or a shell's, and a login service has neither.
 */
export function tailscale(run: Run, args: string[], limitMs?: number): Promise<RunResult> {
  const program = existsSync(appleProgram(MAC_APP)) ? MAC_APP : "tailscale";
  return run([program, ...args], { env: { TAILSCALE_BE_CLI: "1" }, limitMs });
}

/** Warnings and notes of progress come before the error, and advice on `sudo` follows it after an empty line. */
export function errorOf({ stderr, stdout, outcome }: RunResult): string {
  // The Mac app prints its own failures to standard output, where a key could also be.
  const text = stderr || (/^The Tailscale .*/.exec(stdout)?.[0] ?? "");
  const line = outcome === "timeout" ? "it did not answer in time" : text.split("\n\n")[0]?.split("\n").at(-1);
  return oneLine(line || "its answer was not understood", 240).replace(/[.?]$/, "");
}

/** Returns this computer's name and address on the user's tailnet, or throws why it has none. */
export async function findTailnet(run: Run): Promise<Tailnet> {
  const result = await tailscale(run, ["status", "--json", "--peers=false"]);
  if (result.outcome === "missing")
    throw new Failure(
      "tailscale",
      "Tailscale is not installed. Get it from https://tailscale.com/download, and log in.",
    );
  const status = jsonReply(result, Status);
  if (!status)
    throw new Failure(
      "tailscale",
      `Tailscale gave no status: ${errorOf(result)}. Check that it is running: open its app, or start tailscaled.`,
    );
  const state = status.BackendState;
  if (state !== "Running") {
    const advice = STATE_ADVICE[state] ?? "Try again once `tailscale status` lists this computer.";
    throw new Failure("tailscale", `Tailscale is not connected (${oneLine(state, 40)}). ${advice}`);
  }
  const self = v.parse(v.fallback(v.nullable(Self), null), status.Self);
  // `node:net` loads only now, because it would cost the idle daemon memory.
  const { isIPv4 } = process.getBuiltinModule("node:net");
  const address = self?.TailscaleIPs.find((candidate) => isIPv4(candidate));
  if (self && address)
    return { name: self.DNSName.replace(/\.$/, "").toLowerCase(), address, capabilities: Object.keys(self.CapMap) };
  const advice = "Turn on MagicDNS and IPv4 in Tailscale's admin console.";
  throw new Failure("tailscale", `Tailscale gives this computer no name, or no IPv4 address. ${advice}`);
}

/** Says why the tailnet would give this computer no certificate, or returns null. */
export function httpsObstacle({ capabilities }: Tailnet): string | null {
  return capabilities.includes("https") ? null : `Your tailnet gives no certificates. ${HTTPS_ADVICE}`;
}

/** Says why the tailnet would not let this computer open a Funnel, or returns null. */
export function funnelObstacle(tailnet: Tailnet): string | null {
  const advice =
    "Add Funnel to its policy under Access controls in the admin console: see https://tailscale.com/s/no-funnel.";
  return (
    httpsObstacle(tailnet) ??
    (tailnet.capabilities.includes("funnel") ? null : `Your tailnet does not allow Funnel. ${advice}`)
  );
}

export function isOnTailnet(run: Run): Promise<boolean> {
  return findTailnet(run).then(
    () => true,
    () => false,
  );
}

/** Gets the certificate through standard output, because the Mac app's sandbox lets it write no files. */
export async function tailnetIdentity(run: Run, { name }: Tailnet): Promise<TlsIdentity> {
  const result = await tailscale(run, ["cert", "--cert-file", "-", "--key-file", "-", name], CERTIFICATE_MS);
  if (result.outcome === "ok") return identityFrom(result.stdout, result.stdout);
  const error = errorOf(result);
  const known = CERTIFICATE_ADVICE.find(({ sign }) => sign.test(error));
  const advice = known?.advice ?? `Run \`tailscale cert ${name}\` to see all that it says.`;
  throw new Failure("tailscale", `Tailscale gave no certificate: ${error}. ${advice}`);
}
