import { describeLimit, dollars, nameOfLimit } from "../core/display/badges";
import { plainBanner } from "../core/display/banner";
import { isExpired } from "../core/model/usage";
import { reasonForQuiet } from "../core/state/alerts";
import type { SessionRecord } from "../core/state/record";
import type { IndexScheduler } from "../monitors/index-scheduler";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { attempt } from "../system/log";
import type { ClickHandler } from "./clicks";
import { type BannerDisplay, newBannerId } from "./desktop/banners";

const NOTICES_KEPT = 500;
/** A notice stays long enough to be found after a night away. */
const SHOWN_MS = 12 * 3_600_000;
const LONGEST_TIMER_MS = 3_600_000;
/** A reset that happened while the daemon was away for longer is old news. */
const FRESH_RESET_MS = 2 * LONGEST_TIMER_MS;

export interface NoticeDeps {
  ledger: Ledger;
  indexScheduler: IndexScheduler;
  banners: BannerDisplay;
  clicks: ClickHandler;
  /** The keys of the notices that have been given. */
  given: StoredValue<string[]>;
  config(): Config;
}

/** Alerts that are not about a wait: conflicts, context, limits and budgets. Each is given once, across restarts. */
export function startNotices({ ledger, indexScheduler, banners, clicks, given, config }: NoticeDeps): () => void {
  let timer: Timer | undefined;
  const showing = new Map<string, { key: string; session?: string; expiry: Timer }>();

  function withdraw(id: string): void {
    clearTimeout(showing.get(id)?.expiry);
    if (showing.delete(id)) banners.withdraw(id);
  }

  function give(kind: string, subject: string, title: string, body: string, session?: SessionRecord): void {
    const key = `${kind} ${subject}`;
    if (given.get().includes(key)) return;
    given.set([...given.get(), key].slice(-NOTICES_KEPT));
    if (reasonForQuiet(session, { settings: config().alerts, silence: ledger.silence.get(), now: new Date() })) return;
    const id = newBannerId();
    ledger.events.append({
      ...ledger.eventAbout(session ?? null, "alert", Date.now()),
      request: null,
      banner: id,
      notice: { kind, text: `${title}. ${body}` },
    });
    const banner = plainBanner(id, title, body, session ? [session.id] : []);
    showing.set(id, { key, session: session?.id, expiry: setTimeout(withdraw, SHOWN_MS, id) });
    banners.show(banner, () => {
      withdraw(id);
      if (session) void attempt("act on a click", () => clicks.goTo(session));
    });
  }

  function checkConflicts(before: SessionRecord | null, session: SessionRecord): void {
    if (!config().notices.conflict) return;
    const { conflicts = [], project = session.agent } = session.details;
    const added = conflicts.slice(before?.details.conflicts?.length ?? 0);
    for (const { session: other, path } of added)
      give("conflict", [session.id, other].sort().join(" "), `Two sessions in ${project} edit one file`, path, session);
  }

  function checkContext(before: SessionRecord | null, session: SessionRecord): void {
    const threshold = config().notices.contextPercent;
    const percent = contextPercentOf(session);
    const earlier = contextPercentOf(before);
    if (threshold === null || percent === earlier) return;
    if ((percent ?? 0) >= threshold) {
      const { project = session.agent } = session.details;
      give(
        "context",
        session.id,
        `${project} is running out of context`,
        `${Math.round(percent ?? 0)}% is used.`,
        session,
      );
    } else if ((earlier ?? 0) >= threshold) {
      // After a compaction the context can fill up anew, so the notice may be given again.
      given.set(given.get().filter((key) => key !== `context ${session.id}`));
      for (const [id, { key }] of showing) if (key === `context ${session.id}`) withdraw(id);
    }
  }

  function checkBudget(name: string, [period, cost]: readonly [string, number], budget: number | null): void {
    if (budget !== null && cost > budget)
      give("budget", period, `${name}'s budget is passed`, `${dollars(cost)} of ${dollars(budget)}, at API prices.`);
  }

  function checkLimits(): void {
    const { limitPercent, limitReset } = config().notices;
    const now = Date.now();
    const high = indexScheduler.limits.get().filter(({ usedPercent }) => usedPercent >= (limitPercent ?? 90));
    for (const limit of high) {
      const resetsAt = Date.parse(limit.resetsAt ?? limit.readAt);
      // The reported end of one window wobbles by seconds.
      const window = `${nameOfLimit(limit)} ${Math.round(resetsAt / 3_600_000)}`;
      if (!isExpired(limit, now) && limitPercent !== null)
        give("limit", window, "A plan limit is near", describeLimit(limit, now));
      if (isExpired(limit, now) && limitReset && now - resetsAt < FRESH_RESET_MS)
        give("reset", window, "A plan limit has reset", `The ${nameOfLimit(limit)} starts afresh.`);
    }
    const untilResets = high.map(({ resetsAt }) => Date.parse(resetsAt ?? "") - now).filter((ms) => ms > 0);
    clearTimeout(timer);
    if (untilResets.length > 0)
      timer = setTimeout(() => attempt("check limits", checkLimits), Math.min(...untilResets, LONGEST_TIMER_MS));
  }

  ledger.onChange((before, after) => {
    if (after.state === "ended") {
      for (const [id, { session }] of showing) if (session === after.id) withdraw(id);
      return;
    }
    checkConflicts(before, after);
    checkContext(before, after);
  });
  indexScheduler.limits.onSet(checkLimits);
  indexScheduler.onDigest(({ day, month }) => {
    const { dailyBudget, monthlyBudget } = config().notices;
    checkBudget("Today", day, dailyBudget);
    checkBudget("This month", month, monthlyBudget);
  });
  checkLimits();
  return () => {
    clearTimeout(timer);
    for (const id of showing.keys()) withdraw(id);
  };
}

function contextPercentOf(session: SessionRecord | null): number | null | undefined {
  return (session?.details.reportedContext ?? session?.details.context)?.percent;
}
