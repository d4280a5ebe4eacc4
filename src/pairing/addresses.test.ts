import { expect, test } from "bun:test";
import { lanAddress } from "./addresses";

test.each([
  [{ docker0: "172.17.0.1", utun3: "10.8.0.2", en0: "192.168.1.20" }, "192.168.1.20"],
  [{ bridge100: "192.168.64.1", en0: "10.0.0.5" }, "10.0.0.5"],
  [{ other0: "192.168.9.9", wlp2s0: "10.0.0.5" }, "10.0.0.5"],
  [{ eth0: "203.0.113.7", en5: "169.254.3.3", tailscale0: "100.64.0.1" }, null],
])("the LAN address among %j is %p", (addresses, expected) => {
  const entries = Object.entries(addresses).map(([name, address]) => [
    name,
    [{ family: "IPv4", internal: false, address }],
  ]);
  expect(lanAddress(Object.fromEntries(entries))).toBe(expected);
});
