import type { PresenceReport } from "../core/model/desktop";
import { tellAll } from "../system/log";
import type { ProcessTable } from "../system/processes";

/** The app reports after every poll. One that has been silent this long is hung. */
const SILENT_MS = 30_000;
/** Someone who has touched nothing for this long is not watching, whatever is in front. */
export const AWAY_SECONDS = 120;

/** The latest word from the menu bar app, for as long as it runs. */
export class Presence {
  readonly #processes: ProcessTable;
  #latest: (PresenceReport & { heardAt: number }) | null = null;
  readonly #listeners: ((before: PresenceReport | null, after: PresenceReport) => void)[] = [];

  constructor(processes: ProcessTable) {
    this.#processes = processes;
  }

  hear(report: PresenceReport): void {
    const before = this.#latest;
    if (before?.pid === report.pid && before.sequence >= report.sequence) return;
    this.#latest = { ...report, heardAt: Date.now() };
    tellAll("the app's report", this.#listeners, before, report);
  }

  onReport(listener: (before: PresenceReport | null, after: PresenceReport) => void): void {
    this.#listeners.push(listener);
  }

  /** Null when no app runs. */
  current(): PresenceReport | null {
    const latest = this.#latest;
    return latest && Date.now() - latest.heardAt < SILENT_MS && this.#processes.exists(latest.pid) ? latest : null;
  }

  presence(): { frontmostPid: number | null; away: boolean } | null {
    const now = this.current();
    return now && { frontmostPid: now.frontmostPid, away: now.locked || now.asleep || now.idleSeconds >= AWAY_SECONDS };
  }
}
