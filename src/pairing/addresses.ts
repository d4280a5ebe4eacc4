// The Mac rig replaces `os.networkInterfaces` (see system/platform.ts), which a named import would not see.
import os, { type NetworkInterfaceInfo } from "node:os";
import { byCode } from "../core/text";

export const LOOPBACK = "127.0.0.1";

const PRIVATE = /^(192\.168|10|172\.(1[6-9]|2\d|3[01]))\./;

/** Containers, virtual machines and VPNs: no phone is on these. */
const VIRTUAL =
  /^(docker|br-|bridge|veth|virbr|vmnet|vboxnet|lxc|lxd|cni|podman|tun|tap|utun|wg|zt|ppp|awdl|llw|tailscale)/;
const PHYSICAL = /^(wl|en|eth)/;

/** Returns the address at which a phone on the same network finds this computer. That is never a public address. */
export function lanAddress(interfaces: NodeJS.Dict<NetworkInterfaceInfo[]> = os.networkInterfaces()): string | null {
  const candidates = Object.entries(interfaces)
    .filter(([name]) => !VIRTUAL.test(name))
    .flatMap(([name, addresses = []]) =>
      addresses
        .filter(({ family, internal, address }) => family === "IPv4" && !internal && PRIVATE.test(address))
        .map(({ address }) => ({
          name,
          address,
          rank: (PHYSICAL.test(name) ? 2 : 0) + Number(address.startsWith("192.")),
        })),
    );
  return candidates.sort((a, b) => b.rank - a.rank || byCode(a.name, b.name))[0]?.address ?? null;
}

interface PageAddresses {
  /** Where the last phone to pair found the page. */
  used: string | null;
  /** `remote.url`, or else the last address given to `pair --url`. */
  tunnel: string | null;
  /** The origins that the daemon answers to now. */
  served: string[];
}

/**
 * Returns where an alert's link should lead. A browser is paired under one address, so the phone's own comes first.
 * Behind a proxy, release 0.1.0 stored the loopback upstream as the phone's, and no phone can open that.
 */
export function pageAddressOf({ used, tunnel, served }: PageAddresses): string | null {
  const isLoopback = [LOOPBACK, "localhost"].includes(URL.parse(used ?? "")?.hostname ?? "");
  return used && !isLoopback && served.includes(used) ? used : (tunnel ?? used);
}
