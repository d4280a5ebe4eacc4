import { encode } from "uqr";
import { describeRequest } from "../../actions/answer";
import { appToActivate, processAtTerminal } from "../../actions/focus";
import type { Banner } from "../../core/display/banner";
import { BUTTON_SETS, BUTTONS } from "../../core/display/buttons";
import type { Project } from "../../core/model/fleet";
import type { Session } from "../../core/model/session";
import { coalesced } from "../../system/coalesce";
import { parseHotkey } from "../../system/hotkey";
import { attempt } from "../../system/log";
import type { Services } from "../services";
import { ICONS } from "./icons";
import { pillFor } from "./pill";
import { type MenuContent, rowsFor } from "./rows";
import type { AppNotification, Category, Click, MenuView, PanelView, Qr } from "./view";

/** A poll is answered after this long even with no change, which is how the app tells a hung daemon. */
const HOLD_MS = 10_000;
/** Changes that come together make one view. */
const GATHER_MS = 20;
/** The app polls again the moment that it is answered, so a view is reused for this long. */
const FRESH_MS = 100;
const PROJECTS_MS = 300_000;
const PROJECTS_WAIT_MS = 100;
const TOP_PROJECTS = 15;
/** The fields of the app's report that can put a note in the menu. */
const NOTED = ["notifications", "refusedHotkeys", "panelProblem"] as const;

const CATEGORIES: Category[] = Object.values(BUTTON_SETS).map((set) => ({
  id: set.join("+"),
  buttons: set.map((id) => ({ id, ...BUTTONS[id] })),
}));

/** Builds the menu bar's view, and holds each poll until it changes. */
export class Menu {
  readonly #services: Services;
  readonly #waiters = new Set<() => void>();
  /** Finding a session's app runs `ps`, and the answer holds for the life of its process. */
  readonly #appPids = new Map<string, { pid: number | undefined; app: number | null }>();
  #qr: Qr | undefined;
  #latest: { view: MenuView; at: number } | null = null;
  /** The projects are cached, because listing them reads the disk and the view is built at every change. */
  #projects: Project[] = [];
  #projectsListedAt: number | null = null;
  readonly #listProjects = coalesced(async () => {
    this.#projects = (await this.#services.fleet.projects.list()).slice(0, TOP_PROJECTS);
    this.changed();
  });

  constructor(services: Services) {
    this.#services = services;
    const changed = (): void => this.changed();
    services.fleet.projects.pins.onSet(() => {
      this.#projectsListedAt = null;
      changed();
    });
    services.ledger.onChange((before, after) => {
      if (before?.details.cwd !== after.details.cwd || before?.endedAt !== after.endedAt) this.#projectsListedAt = null;
      if (after.state === "ended") this.#appPids.delete(after.id);
      changed();
    });
    services.ledger.silence.onSet(changed);
    services.indexScheduler.limits.onSet(changed);
    services.config.onChange(changed);
    services.hookDrift.onChange(changed);
    services.appNotifier.onChange(changed);
    services.desk.calls.onChange(changed);
    services.presence.onReport((before, after) => {
      if (NOTED.some((field) => before?.[field] !== after[field])) changed();
    });
    services.pairing.onPaired(() => this.showQr(null));
  }

  changed(): void {
    this.#latest = null;
    for (const wake of this.#waiters) wake();
  }

  /** Returns the view once its version differs from `version`, or after `HOLD_MS`. */
  async after(version: string | undefined, cancelled: AbortSignal): Promise<MenuView> {
    const deadline = Date.now() + HOLD_MS;
    for (;;) {
      await this.#updateProjects();
      const view = this.#currentView();
      if (view.version !== version || Date.now() >= deadline || cancelled.aborted) return view;
      await this.#nextChange(Math.min(deadline - Date.now(), HOLD_MS));
      await Bun.sleep(GATHER_MS);
    }
  }

  showQr(qr: { text: string; title: string; caption: string } | null): void {
    const rows = qr && encode(qr.text, { ecc: "M", border: 4 }).data.map((row) => row.map(Number).join(""));
    this.#qr = qr && rows ? { title: qr.title, caption: qr.caption, rows, action: "close-qr" } : undefined;
    this.changed();
  }

  async #nextChange(limitMs: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, limitMs);
    this.#waiters.add(resolve);
    await promise;
    this.#waiters.delete(resolve);
    clearTimeout(timer);
  }

  #currentView(): MenuView {
    if (!this.#latest || performance.now() - this.#latest.at > FRESH_MS)
      this.#latest = { view: this.#buildView(), at: performance.now() };
    return this.#latest.view;
  }

  #buildView(): MenuView {
    const { ledger, appNotifier, actionContext } = this.#services;
    const sessions = ledger.list();
    const view: Omit<MenuView, "version"> = {
      pill: pillFor(sessions),
      icons: ICONS,
      rows: rowsFor({
        sessions,
        now: Date.now(),
        snoozedUntil: ledger.silence.get().snoozedUntil,
        notes: this.#notes(),
        limits: this.#services.indexScheduler.limits.get(),
        projects: this.#projects,
        detailOf: ({ request }) => request && describeRequest(actionContext, request.id).detail,
        appPidOf: ({ id }) => this.#appPid(id),
      }),
      notifications: appNotifier.banners().map((banner) => this.#notification(banner)),
      categories: CATEGORIES,
      hotkeys: this.#hotkeys(),
      qr: this.#qr,
      panel: this.#services.config.current.panel ? this.#panel(sessions) : undefined,
    };
    return { version: Bun.hash(JSON.stringify(view)).toString(36), ...view };
  }

  /** A slow list of projects goes in a later view, since the current view may hold a banner that must not wait. */
  async #updateProjects(): Promise<void> {
    if (this.#projectsListedAt !== null && Date.now() - this.#projectsListedAt < PROJECTS_MS) return;
    this.#projectsListedAt = Date.now();
    await Promise.race([attempt("list the projects", this.#listProjects), Bun.sleep(PROJECTS_WAIT_MS)]);
  }

  #notes(): MenuContent["notes"] {
    const { presence, clicks, hookDrift, config, warnings } = this.#services;
    const app = presence.current();
    const notes: MenuContent["notes"] = [clicks.lastProblem ?? [], warnings()].flat().map((text) => ({ text }));
    notes.push(...hookDrift.problems.map(({ text }) => ({ text })));
    if (hookDrift.problems.some(({ repairable }) => repairable))
      notes.push({ text: "Repair Hooks", action: "repair-hooks" });
    if (app?.notifications === "denied") {
      notes.push({ text: "Notifications are off for Beckon. Turn Them On…", action: "notification-settings" });
    }
    if (app?.refusedHotkeys) notes.push({ text: "macOS refused a hotkey. Choose Another…", action: "show-settings" });
    if (app?.panelProblem && config.current.panel) notes.push({ text: `The panel failed. ${app.panelProblem}` });
    return notes;
  }

  #hotkeys(): MenuView["hotkeys"] {
    const { hotkeys, panel } = this.#services.config.current;
    const bound = (text: string | null, click: Click): MenuView["hotkeys"] => {
      const key = text ? parseHotkey(text) : null;
      return key ? [{ ...key, ...click }] : [];
    };
    return [
      ...bound(hotkeys.next, { action: "next" }),
      ...bound(hotkeys.menu, { local: "show-menu" }),
      ...bound(panel ? hotkeys.panel : null, { local: "toggle-panel" }),
    ];
  }

  #panel(sessions: Session[]): PanelView {
    const apps = sessions.flatMap(({ id }) => {
      const pid = this.#appPid(id);
      return pid ? [[id, pid] as const] : [];
    });
    const call = this.#services.desk.calls.current();
    return { apps: Object.fromEntries(apps), call: call && { place: call.place, action: `called:${call.id}` } };
  }

  #notification({ id, title, body, sound, buttons, sessions }: Banner): AppNotification {
    const [only] = sessions.length === 1 ? sessions : [];
    return {
      id,
      title,
      body,
      sound: sound !== false,
      soundName: typeof sound === "string" ? sound : undefined,
      category: buttons.join("+"),
      action: `banner:${id}`,
      activate: (only && this.#appPid(only)) || undefined,
    };
  }

  /** Returns the pid of the session's app, or null until that has been looked up. The result then changes the view. */
  #appPid(id: string): number | null {
    const session = this.#services.ledger.get(id);
    const pid = session ? processAtTerminal(session)?.pid : undefined;
    if (session && this.#appPids.get(id)?.pid !== pid) {
      const entry = { pid, app: null as number | null };
      this.#appPids.set(id, entry);
      void attempt("find a session's app", async () => {
        entry.app = await appToActivate(this.#services.machine, session);
        if (entry.app) this.changed();
      });
    }
    return this.#appPids.get(id)?.app ?? null;
  }
}
