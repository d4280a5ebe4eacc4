import type { Subprocess } from "bun";
import type { Ledger } from "../store/ledger";
import { findProgram } from "../system/run";

/** Keeps a Mac from idle sleep while an agent works, if `wanted` says so. Call `update` when its answer changes. */
export function keepAwake(ledger: Ledger, wanted: () => boolean): { update(): void; stop(): void } {
  let caffeinate: Subprocess | null = null;

  function start(): void {
    const program = findProgram("caffeinate");
    if (!program) return;
    // With -w, caffeinate ends with the daemon, however the daemon ends.
    caffeinate = Bun.spawn([program, "-i", "-w", String(process.pid)], { stdio: ["ignore", "ignore", "ignore"] });
  }

  function stop(): void {
    caffeinate?.kill();
    caffeinate = null;
  }

  function update(): void {
    const needed = wanted() && ledger.live().some(({ state, mirror }) => state === "working" && !mirror);
    if (!needed) stop();
    else if (!caffeinate) start();
  }

  ledger.onChange((before, after) => {
    if (before?.state !== after.state) update();
  });
  update();
  return { update, stop };
}
