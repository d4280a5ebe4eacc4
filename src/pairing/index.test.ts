import { expect, test } from "bun:test";
import { openDatabase } from "../store/database";
import { Memo } from "../store/stored-value";
import { Remote } from ".";

test("an invitation that fails after its code has expired gives the true cause, and leaves no route open", async () => {
  const database = openDatabase(":memory:");
  const remote = new Remote(database, { settings: () => ({}) });
  remote.network.sync = () => Promise.reject(new Error("The port is taken."));
  // With the daemon stopping, nothing but the rollback closes the route.
  remote.stop();
  await expect(remote.invite({ scope: "control", seconds: 0, local: false, tailscale: false })).rejects.toThrow(
    "The port is taken.",
  );
  expect(new Memo(database, "remote-routes", null).get().lan).toBe(false);
});
