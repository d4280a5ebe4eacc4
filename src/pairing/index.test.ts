import { expect, test } from "bun:test";
import { openDatabase } from "../store/database";
import { StoredValue } from "../store/stored-value";
import { Pairing } from ".";

test("an invitation that fails after its code has expired gives the true cause, and leaves no route open", async () => {
  const database = openDatabase(":memory:");
  const pairing = new Pairing(database, { settings: () => ({}) });
  pairing.network.sync = () => Promise.reject(new Error("The port is taken."));
  // With the daemon stopping, nothing but the rollback closes the route.
  pairing.stop();
  await expect(pairing.invite({ scope: "control", seconds: 0, local: false, tailscale: false })).rejects.toThrow(
    "The port is taken.",
  );
  expect(new StoredValue(database, "remote-routes", null).get().lan).toBe(false);
});
