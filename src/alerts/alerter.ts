import { bannerFor } from "../core/display/banner";
import type { ButtonId } from "../core/display/buttons";
import { byAttention } from "../core/model/session";
import { ALERT_DELAY_MS, type AlertSettings, BURST_SIZE, decide, reasonToHold } from "../core/state/alerts";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";
import { messageOf } from "../system/errors";
import { attempt } from "../system/log";
import { type BannerDisplay, newBannerId, type OnPress } from "./desktop/banners";

/** A burst is gathered until it pauses, but no alert waits longer than this. */
const LONGEST_GATHER_MS = 2_000;
/** After this long, a terminal that has not said what is in front is asked again. */
const FRONT_CHECK_MS = 400;
/** How long the second try may take. Word of a finished turn can wait. */
const RETRY_MS = 4_000;
/** An agent that is blocked on a request cannot spare as much. */
const RETRY_BLOCKED_MS = 1_000;

export interface AlerterDeps {
  ledger: Ledger;
  banners: BannerDisplay;
  settings(): AlertSettings;
  /** Waits that began before this are old news. */
  startedAt: number;
  /** When the daemon before this one started. It may have stopped with an alert still to send. */
  lastStartedAt?: number | null;
  /** Returns why the user cannot be looking at the session, or null if its pane is in front. */
  whyUnwatched(session: SessionRecord): Promise<string | null>;
  onWatched(session: SessionRecord): void;
  /** This is called for a wait that has lasted and is not silenced, even if its pane is in front. */
  onLasting?(session: SessionRecord): void;
  onPress(session: SessionRecord, button: ButtonId | null, text?: string): void;
}

/** Carries out what `decide` asks: one banner for each wait that lasts, withdrawn when the wait ends. */
export class Alerter {
  readonly #deps: AlerterDeps;
  /** When each session's unannounced wait began. */
  readonly #pending = new Map<string, number>();
  /** The sessions that each banner still stands for. */
  readonly #showing = new Map<string, Set<string>>();
  #timer: Timer | undefined;
  #stopped = false;

  constructor(deps: AlerterDeps) {
    this.#deps = deps;
    let { startedAt } = deps;
    for (const session of deps.ledger.live()) {
      const owed = decide(null, session, { startedAt: deps.lastStartedAt ?? Infinity }).length > 0;
      if (owed) this.#pending.set(session.id, Date.now());
    }
    this.#schedule();
    deps.ledger.onChange((before, after) => {
      // A clock that is set back must not make every new wait look old.
      if (Date.now() < startedAt) startedAt = Date.now() - LONGEST_GATHER_MS;
      for (const effect of decide(before, after, { startedAt })) {
        if (effect.kind === "raise") this.#pending.set(effect.session, Date.now());
        else this.#withdraw(effect.session);
        this.#schedule();
      }
    });
  }

  /** A banner's click needs the daemon, so none is left behind. */
  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    for (const id of this.#showing.keys()) this.#deps.banners.withdraw(id);
  }

  #withdraw(session: string): void {
    this.#pending.delete(session);
    for (const [id, sessions] of this.#showing) {
      if (sessions.delete(session) && sessions.size === 0) {
        this.#showing.delete(id);
        this.#deps.banners.withdraw(id);
      }
    }
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    const times = [...this.#pending.values()];
    if (times.length === 0 || this.#stopped) return;
    const due = Math.min(Math.max(...times) + ALERT_DELAY_MS, Math.min(...times) + LONGEST_GATHER_MS);
    this.#timer = setTimeout(() => attempt("send an alert", () => this.#flush(due)), due - Date.now());
  }

  async #flush(due: number): Promise<void> {
    const { ledger } = this.#deps;
    const lasting = [...this.#pending].flatMap(([id, at]) =>
      at + ALERT_DELAY_MS <= due ? (ledger.get(id) ?? []) : [],
    );
    for (const { id } of lasting) this.#pending.delete(id);
    this.#schedule();

    const retryMs = lasting.some(shownRequest) ? RETRY_BLOCKED_MS : RETRY_MS;
    const reasons = await Promise.all(lasting.map((session) => this.#whyUnwatched(session, retryMs)));
    if (this.#stopped) return;
    const toShow = lasting.flatMap((session, index) => this.#stillToShow(session, reasons[index] ?? null) ?? []);
    if (toShow.length >= BURST_SIZE) this.#show(toShow);
    else for (const session of toShow) this.#show([session]);
  }

  /** Asks whether the pane is in front, and asks again if the answer is slow. Whichever try answers first counts. */
  async #whyUnwatched(session: SessionRecord, retryMs: number): Promise<string | null> {
    const ask = (): Promise<string | null> =>
      this.#deps.whyUnwatched(session).catch((error) => `the check failed: ${messageOf(error)}`);
    const first = ask();
    const early = await Promise.race([first, Bun.sleep(FRONT_CHECK_MS)]);
    if (early !== undefined) return early;
    return Promise.race([
      first,
      ask(),
      Bun.sleep(retryMs).then(() => "its terminal was asked twice, and did not answer"),
    ]);
  }

  /**
   * Returns the session as it is now, if its wait still stands and deserves a banner. A wait that is held back is
   * marked as announced.
   */
  #stillToShow({ id, wait }: SessionRecord, whyUnwatched: string | null): SessionRecord | null {
    const inFront = whyUnwatched === null;
    const { ledger, settings, onWatched } = this.#deps;
    const session = ledger.get(id);
    if (!session || !wait || session.wait !== wait || session.announced.includes(wait)) return null;
    const context = {
      settings: settings(),
      silence: ledger.silence.get(),
      now: new Date(),
    };
    if (!reasonToHold(session, { ...context, inFront: false })) this.#deps.onLasting?.(session);
    const reason = reasonToHold(session, { ...context, inFront });
    if (reason === null) {
      this.#explain(session, `not in front: ${whyUnwatched}`);
      return session;
    }
    this.#markAnnounced(session, `no alert: ${reason}`);
    if (inFront) onWatched(session);
    return null;
  }

  #show(sessions: SessionRecord[]): void {
    const { ledger, banners, settings } = this.#deps;
    const id = newBannerId();
    for (const session of sessions) {
      const event = { ...ledger.eventAbout(session, "alert", Date.now()), banner: id };
      this.#markAnnounced(session, "alert sent", () => ledger.events.append(event));
    }
    this.#showing.set(id, new Set(sessions.map((session) => session.id)));
    const presented = sessions.map((session) => ledger.present(session));
    const banner = bannerFor(id, presented, settings());
    const onPress: OnPress = (button, text) => {
      // A button acts on the wait that the banner showed, never on what the session has asked since.
      if (!button) this.#press(id, sessions);
      else if (sessions[0] && banner.buttons.includes(button)) this.#deps.onPress(sessions[0], button, text);
    };
    banners.show(banner, onPress, (reason) => {
      for (const session of sessions) this.#explain(session, `the alert could not be shown: ${reason}`);
    });
  }

  #explain({ id, state }: SessionRecord, evidence: string): void {
    const step = { time: new Date().toISOString(), source: "daemon", evidence: oneLine(evidence, 200), state } as const;
    this.#deps.ledger.explainLog.add(id, [step]);
  }

  /** A summary leads to whichever of its sessions is now the most urgent. */
  #press(id: string, sessions: SessionRecord[]): void {
    const { ledger, onPress } = this.#deps;
    const ids = [...(this.#showing.get(id) ?? sessions.map((session) => session.id))];
    const current = ids.flatMap((session) => ledger.get(session) ?? []);
    const [first] = current.sort((a, b) => byAttention(ledger.present(a), ledger.present(b)));
    if (first) onPress(first, null);
  }

  #markAnnounced({ id, wait }: SessionRecord, verdict: string, alongside?: () => void): void {
    if (!wait) return;
    this.#deps.ledger.apply(id, [{ kind: "announced", wait, verdict, source: "daemon", at: Date.now() }], alongside);
  }
}
