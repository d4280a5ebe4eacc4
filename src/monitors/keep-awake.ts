import type { Subprocess } from "bun";
import type { Ledger } from "../store/ledger";
import { findProgram } from "../system/run";

/** Keeps a Mac from idle sleep while an agent works, if `wanted`. `update` is for when that changes. */
export function keepAwake(ledger: Ledger, wanted: () => boolean): { update(): void; stop(): void } {
  let holder: Subprocess | null = null;

  function stop(): void {
    holder?.kill();
    holder = null;
  }

  function update(): void {
    const needed = wanted() && ledger.live().some(({ state, mirror }) => state === "working" && !mirror);
    if (!needed) stop();
    const caffeinate = needed && !holder && findProgram("caffeinate");
    // With -w it ends with the daemon, however the daemon ends.
    if (caffeinate)
      holder = Bun.spawn([caffeinate, "-i", "-w", String(process.pid)], { stdio: ["ignore", "ignore", "ignore"] });
  }

  ledger.onChange((before, after) => {
    if (before?.state !== after.state) update();
  });
  update();
  return { update, stop };
}
