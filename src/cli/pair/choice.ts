// What the user has chosen, by flags or by answers, and the calls that ask the daemon for it.
import type { PairingLink, Scope, Subscription, Way } from "../../core/model/pairing";
import { Client } from "../client";

/** Tailscale may have to order a certificate, which can take most of a minute. */
const INVITE_MS = 120_000;

export interface Choice {
  /** With no way, the daemon takes `remote.url`, or else the local network. */
  way?: Way["id"];
  scope: Scope;
  url?: string;
  server?: string;
  token?: string;
  api?: string;
}

/** These ways give alerts alone. The others lead to the page. */
export function isChannel(way: Choice["way"]): boolean {
  return way === "ntfy" || way === "telegram";
}

export function subscribe({ way, server, token, api }: Choice): Promise<Subscription> {
  return new Client().post(`/ways/${way}`, { server, token, api });
}

export function invite({ way, scope, url }: Choice): Promise<PairingLink> {
  const route = { lan: way === "lan", tailscale: way === "tailscale", funnel: way === "funnel", url };
  return new Client().post("/pairings", { scope, ...route }, INVITE_MS);
}
