import type { PresenceReport } from "../core/model/desktop";
import { tellAll } from "../system/log";
import type { ProcessTable } from "../system/processes";

/** The app reports after every poll. An app that has been silent for this long is hung. */
const SILENT_MS = 30_000;
/** Someone who has touched nothing for this long is not watching, whatever is in front. */
export const AWAY_SECONDS = 120;

/** Holds the menu bar app's latest report on the user and the desktop, for as long as the app runs. */
export class Presence {
  readonly #processes: ProcessTable;
  #latest: (PresenceReport & { heardAt: number }) | null = null;
  readonly #listeners: ((before: PresenceReport | null, after: PresenceReport) => void)[] = [];

  constructor(processes: ProcessTable) {
    this.#processes = processes;
  }

  receive(report: PresenceReport): void {
    const before = this.#latest;
    if (before?.pid === report.pid && before.sequence >= report.sequence) return;
    this.#latest = { ...report, heardAt: Date.now() };
    tellAll("the app's report", this.#listeners, before, report);
  }

  onReport(listener: (before: PresenceReport | null, after: PresenceReport) => void): void {
    this.#listeners.push(listener);
  }

  /** Returns the latest report, or null if the app has exited or is hung. */
  current(): PresenceReport | null {
    const latest = this.#latest;
    return latest && Date.now() - latest.heardAt < SILENT_MS && this.#processes.exists(latest.pid) ? latest : null;
  }

  latest(): { frontmostPid: number | null; away: boolean } | null {
    const report = this.current();
    if (!report) return null;
    const away = report.locked || report.asleep || report.idleSeconds >= AWAY_SECONDS;
    return { frontmostPid: report.frontmostPid, away };
  }
}
