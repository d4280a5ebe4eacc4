import { LOOPBACK } from "./addresses";

interface Addresses {
  /** Where the last phone to pair found the page. */
  used: string | null;
  /** `remote.url`, or else the last address given to `pair --url`. */
  tunnel: string | null;
  /** The origins that the daemon answers to now. */
  served: string[];
}

/**
 * Where a link in an alert should lead. A browser is paired under one address only, so the phone's own comes first.
 * Behind a proxy, release 0.1.0 stored the loopback upstream as the phone's, and no phone can open that.
 */
export function pageAddressOf({ used, tunnel, served }: Addresses): string | null {
  const isLoopback = [LOOPBACK, "localhost"].includes(URL.parse(used ?? "")?.hostname ?? "");
  return used && !isLoopback && served.includes(used) ? used : (tunnel ?? used);
}
