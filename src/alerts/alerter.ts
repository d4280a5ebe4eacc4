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
import type { BannerDisplay, OnPress } from "./desktop/banners";
import { newBannerId } from "./desktop/banners";

/** A burst is gathered until it pauses, but no alert waits longer than this. */
const LONGEST_GATHER_MS = 2_000;
/** After this long, a terminal that has not said what is in front is asked again. */
const FRONT_CHECK_MS = 400;
/** How long the second try may take. A blocked agent cannot spare much, but word of a finished turn can wait. */
const [RETRY_BLOCKED_MS, RETRY_MS] = [1_000, 4_000];

export interface AlerterOptions {
  ledger: Ledger;
  banners: BannerDisplay;
  settings(): AlertSettings;
  /** Waits that began before this are old news. */
  startedAt: number;
  /** When the daemon before this one started. It may have stopped with an alert still to send. */
  lastStartedAt?: number | null;
  /** Why the user cannot be looking at the session. Null if they are. */
  whyUnwatched(session: SessionRecord): Promise<string | null>;
  onWatched(session: SessionRecord): void;
  /** A wait has lasted, whether or not it gets a banner. */
  onLasting?(session: SessionRecord): void;
  onPress(session: SessionRecord, button: ButtonId | null, text?: string): void;
}

/** Carries out what `decide` asks: one banner for each wait that lasts, withdrawn when the wait ends. */
export class Alerter {
  readonly #options: AlerterOptions;
  /** When each session's unannounced wait began. */
  readonly #pending = new Map<string, number>();
  /** The sessions that each banner still stands for. */
  readonly #showing = new Map<string, Set<string>>();
  #timer: Timer | undefined;
  #stopped = false;

  constructor(options: AlerterOptions) {
    this.#options = options;
    let { startedAt } = options;
    for (const session of options.ledger.live()) {
      const owed = decide(null, session, { startedAt: options.lastStartedAt ?? Infinity }).length > 0;
      if (owed) this.#pending.set(session.id, Date.now());
    }
    this.#schedule();
    options.ledger.onChange((before, after) => {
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
    for (const id of this.#showing.keys()) this.#options.banners.withdraw(id);
  }

  #withdraw(session: string): void {
    this.#pending.delete(session);
    for (const [id, sessions] of this.#showing) {
      if (sessions.delete(session) && sessions.size === 0) {
        this.#showing.delete(id);
        this.#options.banners.withdraw(id);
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
    const { ledger } = this.#options;
    const ripe = [...this.#pending].flatMap(([id, at]) => (at + ALERT_DELAY_MS <= due ? (ledger.get(id) ?? []) : []));
    for (const { id } of ripe) this.#pending.delete(id);
    this.#schedule();

    const retryMs = ripe.some(shownRequest) ? RETRY_BLOCKED_MS : RETRY_MS;
    const reasons = await Promise.all(ripe.map((session) => this.#whyUnwatched(session, retryMs)));
    if (this.#stopped) return;
    const loud = ripe.flatMap((session, index) => this.#screen(session, reasons[index] ?? null) ?? []);
    for (const group of loud.length >= BURST_SIZE ? [loud] : loud.map((session) => [session])) this.#show(group);
  }

  /** Whichever of the two tries answers first counts. */
  async #whyUnwatched(session: SessionRecord, retryMs: number): Promise<string | null> {
    const ask = (): Promise<string | null> =>
      this.#options.whyUnwatched(session).catch((error) => `the check failed: ${messageOf(error)}`);
    const first = ask();
    const early = await Promise.race([first, Bun.sleep(FRONT_CHECK_MS)]);
    if (early !== undefined) return early;
    return Promise.race([
      first,
      ask(),
      Bun.sleep(retryMs).then(() => "its terminal was asked twice, and did not answer"),
    ]);
  }

  /** The session as it is now, if its wait still stands and deserves a banner. */
  #screen({ id, wait }: SessionRecord, whyUnwatched: string | null): SessionRecord | null {
    const inFront = whyUnwatched === null;
    const { ledger, settings, onWatched } = this.#options;
    const session = ledger.get(id);
    if (!session || !wait || session.wait !== wait || session.announced.includes(wait)) return null;
    const context = {
      settings: settings(),
      silence: ledger.silence.get(),
      now: new Date(),
    };
    if (!reasonToHold(session, { ...context, inFront: false })) this.#options.onLasting?.(session);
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
    const { ledger, banners, settings } = this.#options;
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
      else if (sessions[0] && banner.buttons.includes(button)) this.#options.onPress(sessions[0], button, text);
    };
    banners.show(banner, onPress, (reason) => {
      for (const session of sessions) this.#explain(session, `the alert could not be shown: ${reason}`);
    });
  }

  #explain({ id, state }: SessionRecord, evidence: string): void {
    const step = { time: new Date().toISOString(), source: "daemon", evidence: oneLine(evidence, 200), state } as const;
    this.#options.ledger.explainLog.add(id, [step]);
  }

  /** A summary leads to whichever of its sessions is now the most urgent. */
  #press(id: string, sessions: SessionRecord[]): void {
    const { ledger, onPress } = this.#options;
    const ids = [...(this.#showing.get(id) ?? sessions.map((session) => session.id))];
    const current = ids.flatMap((session) => ledger.get(session) ?? []);
    const [first] = current.sort((a, b) => byAttention(ledger.present(a), ledger.present(b)));
    if (first) onPress(first, null);
  }

  #markAnnounced({ id, wait }: SessionRecord, verdict: string, alongside?: () => void): void {
    if (!wait) return;
    this.#options.ledger.apply(id, [{ kind: "announced", wait, verdict, source: "daemon", at: Date.now() }], alongside);
  }
}
