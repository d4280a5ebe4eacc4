import type { PairingLink } from "../../core/model/pairing";
import { Client } from "../client";
import { clockTime, currentScreen, type JsonOption, print, printJson } from "../output";
import { qrCode } from "../qr-code";
import { UsageError } from "../usage-error";

interface Options extends JsonOption {
  scope: string;
  tailscale?: boolean;
  url?: string;
}

export async function run({ json, scope, tailscale, url }: Options): Promise<void> {
  if (tailscale && url) throw new UsageError("Choose --tailscale or --url, not both.");
  const link = await new Client().post<PairingLink>("/pairings", { scope, tailscale, url });
  if (json) return printJson(link);
  const ability = link.scope === "control" ? "see your sessions and approve their commands" : "see your sessions";
  const lead = `Scan this with the phone's camera, or open:\n${link.url}\nIt works once, until ${clockTime(link.expiresAt)}. Whoever uses it can ${ability}.`;
  print([qrCode(link.url, currentScreen()), lead, ...adviceOn(link)].join("\n\n"));
}

function adviceOn({ route, fingerprint, loopback, tailscaleAvailable, firewall }: PairingLink): string[] {
  const advice: string[] = [];
  if (route === "loopback")
    advice.push("This computer is on no local network, so the link works only here, or through ssh -L.");
  if (route === "url") advice.push(`A tunnel should forward to ${loopback}, without checking its certificate.`);
  if (firewall) advice.push(Bun.wrapAnsi(firewall, currentScreen().columns));
  if (!fingerprint) return advice;
  const pairs = fingerprint.split(":");
  return [
    ...advice,
    [
      "The browser will warn that the connection is not private, because the certificate",
      "was made on this computer. Go on if its SHA-256 fingerprint is:",
      `  ${pairs.slice(0, 16).join(" ")}`,
      `  ${pairs.slice(16).join(" ")}`,
    ].join("\n"),
    [
      "For no warning, and to reach Beckon away from home:",
      `  beckon pair --tailscale${tailscaleAvailable ? "    Tailscale is running here" : "    with Tailscale installed"}`,
      "  beckon pair --url URL      with a tunnel of your own",
      "  or set remote.certificate, remote.key and remote.url in the settings",
    ].join("\n"),
  ];
}
