export const SCOPES = ["view", "control"] as const;
export type Scope = (typeof SCOPES)[number];

export interface Device {
  id: string;
  name: string;
  scope: Scope;
  /** The device is a browser on this computer, which needs no listener on the network. */
  local: boolean;
  /** The way by which it was paired. A device on this computer has none, and nor has one from release 0.1.0. */
  route?: PairingLink["route"];
  /** When it last used a pairing code. */
  pairedAt: string;
  lastSeenAt: string;
}

export interface PairingLink {
  url: string;
  expiresAt: string;
  scope: Scope;
  route: "lan" | "loopback" | "tailscale" | "funnel" | "url";
  /** The fingerprint of the certificate that the browser will warn of, or null if it should not warn. */
  fingerprint: string | null;
  /** Where a tunnel should forward to. */
  loopback: string;
  tailscaleAvailable: boolean;
  /** What to do about a Mac's firewall, or null if that is not in the way. */
  firewall: string | null;
  /** The same invitation as a few characters to type, such as `7KQ4-M2XD`. A link for this computer has none. */
  shortCode?: string;
  /** The link as a QR code. The rows run from the top and include the quiet border, and a `1` is a dark module. */
  qr?: string[];
  /** Why Beckon did not reach itself through the link's address. This is absent if it did. */
  problem?: string;
}

/** One way for a phone to hear of a wait, or to reach the page. */
export interface Way {
  id: "ntfy" | "telegram" | "lan" | "tailscale" | "funnel" | "url";
  name: string;
  /** What it gives and what it takes, in a line. */
  gives: string;
  /** Why it cannot be used now, and what to do about that. It is null if it can be. */
  obstacle: string | null;
  /** A channel of this kind exists, or a device has been paired this way. */
  inUse: boolean;
  /** The way `url` has this if `remote.url` is set. */
  address?: string;
}

/** A channel that has been added for a phone, with what the user does next. */
export interface Subscription {
  channel: string;
  /** What to do on the phone, each step as a sentence. */
  steps: string[];
  /** The link to open on the phone, and its QR code. */
  url: string;
  qr: string[];
}

/** How a test alert went to a device, and why it may not have arrived. */
export interface DeviceTest {
  via: "push" | "page";
  problem: string | null;
}
