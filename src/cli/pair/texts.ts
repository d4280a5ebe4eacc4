// The words in which `beckon pair` shows a link or a subscription.
import type { Guide } from "../../channels/driver";
import type { PairingLink } from "../../core/model/pairing";
import { withoutControls } from "../../core/text";
import { clockTime, currentScreen } from "../output";
import { qrCode } from "../qr-code";

/** Eight pairs are 64 bits. With half as many, a certificate could be made to match. */
const PAIRS_TO_COMPARE = 8;

export const SHORTER_WAYS = "For a buzz anywhere in a few steps: beckon pair --ntfy, or --telegram";

const FUNNEL_NOTE =
  "This address is public: anyone on the internet can load the empty page, but only a paired device gets further. Beckon closes it when you revoke its last device, or if this code goes unused. A new address can take ten minutes to reach the phone's DNS.";

/** Breaks a paragraph between words, and indents each line but the first. */
export function wrapped(text: string, indent = 0): string {
  const width = Math.max(currentScreen().columns - indent, 20);
  return Bun.wrapAnsi(withoutControls(text), width).replaceAll("\n", `\n${" ".repeat(indent)}`);
}

export function guideText({ steps, url }: Guide): string {
  const numbered = steps.map((step, index) => `${index + 1}. ${wrapped(step, 3)}`);
  return [qrCode(url, currentScreen()), withoutControls(url), "", ...numbered].join("\n");
}

/** `code` is the QR code with its link, and `advice` holds a paragraph for each thing that could be in the way. */
export function linkText(link: PairingLink): { code: string; advice: string[] } {
  const { url, shortCode, expiresAt, scope, route, loopback, firewall, problem, fingerprint } = link;
  const ability = scope === "control" ? "see your sessions and approve their commands" : "see your sessions";
  const code = [
    qrCode(url, currentScreen()),
    "",
    "Scan this with the phone's camera, or open:",
    url,
    ...(shortCode ? [`In an app on the Home Screen, type this code instead: ${shortCode}`] : []),
    `It works once, until ${clockTime(expiresAt)}.`,
    `Whoever uses it can ${ability}.`,
  ].join("\n");
  const advice = [
    route === "loopback" &&
      wrapped("This computer is on no local network, so the link works only here, or through ssh -L."),
    route === "url" && `A tunnel should forward to ${loopback}, without checking its certificate.`,
    route === "funnel" && wrapped(FUNNEL_NOTE),
    problem && wrapped(`Warning: ${problem}`),
    firewall && wrapped(firewall),
    fingerprint && warningText(fingerprint),
  ];
  return { code, advice: advice.flatMap((paragraph) => paragraph || []) };
}

function warningText(fingerprint: string): string {
  const pairs = fingerprint.split(":");
  return [
    "The browser will warn that the connection is not private, because the",
    "certificate was made on this computer.",
    '  Safari: tap Show Details, then "visit this website", then Visit Website.',
    "  Chrome: tap Advanced, then Proceed.",
    'To be sure that it is this computer, first tap "view the certificate" and More',
    `Details. Its SHA-256 fingerprint must start with ${pairs.slice(0, PAIRS_TO_COMPARE).join(" ")}:`,
    `  ${pairs.slice(0, 16).join(" ")}`,
    `  ${pairs.slice(16).join(" ")}`,
  ].join("\n");
}

export function trustedRoutesText({ tailscaleAvailable }: PairingLink): string {
  return [
    "For no warning, and to reach Beckon away from home:",
    `  beckon pair --tailscale    ${tailscaleAvailable ? "Tailscale is running here" : "with Tailscale installed"}`,
    "  beckon pair --funnel       at a public address, with no app on the phone",
    "  beckon pair --url URL      with a tunnel of your own",
    "  or set remote.certificate, remote.key and remote.url in the settings",
  ].join("\n");
}
