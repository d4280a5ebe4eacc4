// Creates the daemon's parts and connects them, in stages. A stage uses only what earlier stages returned.
import type { Database } from "bun:sqlite";
import type { Hono } from "hono";
import * as v from "valibot";
import type { ActionContext } from "../actions/context";
import { Desk } from "../actions/show-place";
import { startAlerts } from "../alerts";
import { ClickHandler } from "../alerts/clicks";
import { systemNotifiers } from "../alerts/desktop";
import { AppNotifier } from "../alerts/desktop/menu-bar";
import { NotifierChain } from "../alerts/desktop/notifier-chain";
import { startNotices } from "../alerts/notices";
import { type Api, createApi } from "../api";
import { InvitationSchema } from "../api/routes/pairing";
import { Channels } from "../channels";
import { Fleet } from "../fleet";
import { Restorable, type Stopped } from "../fleet/restore";
import { Hosts } from "../hosts";
import { trackAbilities } from "../monitors/abilities";
import { markConflicts } from "../monitors/conflicts";
import { startEraser } from "../monitors/eraser";
import { guardHiddenDialogs } from "../monitors/hidden-dialogs";
import { HookDrift } from "../monitors/hook-drift";
import { IndexScheduler } from "../monitors/index-scheduler";
import { keepAwake } from "../monitors/keep-awake";
import { markSeenOnFocus } from "../monitors/mark-seen-on-focus";
import { Presence } from "../monitors/presence";
import { followProposals } from "../monitors/proposals";
import { followTopDialogs } from "../monitors/top-dialog";
import { Pairing } from "../pairing";
import { forgetPractice } from "../store/erase";
import { Ledger } from "../store/ledger";
import { LiveConfig } from "../store/live-config";
import { SendIds } from "../store/send-ids";
import { StoredValue } from "../store/stored-value";
import { attempt } from "../system/log";
import { type Environment, type Paths, userHome } from "../system/paths";
import { PLATFORM } from "../system/platform";
import type { ProcessTable } from "../system/processes";
import { run } from "../system/run";
import { every } from "../system/ticker";
import { VERSION } from "../system/version";
import { polling } from "../system/watch-path";
import type { Machine } from "../terminals/terminal";
import { startWatching, type Watching } from "../watch";
import { KeptTransports } from "../watch/kept-transports";
import { Responders } from "../watch/responders";
import { FirstRun } from "../welcome";
import { greetOnFirstLaunch } from "../welcome/greeting";
import { PracticeRequests } from "../welcome/practice";
import { registerAppIfRefused } from "./app-registration";

const PRUNE_MS = 3_600_000;
const RETRY_WATCH_SECONDS = 5;
const CHECK_HOOKS_SECONDS = 5;

export interface DaemonContext {
  env: Environment;
  paths: Paths;
  processes: ProcessTable;
  database: Database;
  /** Each part adds what stops it. They are stopped in the reverse order. */
  cleanup: AsyncDisposableStack;
  shutDown(): void;
}

interface WithStorage extends DaemonContext {
  ledger: Ledger;
  config: LiveConfig;
  welcome: FirstRun;
}

interface WithActions extends WithStorage {
  presence: Presence;
  actionContext: ActionContext;
  pairing: Pairing;
  desk: Desk;
}

interface WithListeners extends WithActions {
  appNotifier: AppNotifier;
  notifiers: NotifierChain;
  clicks: ClickHandler;
  channels: Channels;
  indexScheduler: IndexScheduler;
  restorable: Restorable;
  practice: PracticeRequests;
}

interface CaughtUp extends WithListeners {
  watching: Watching;
}

interface WithMonitors extends CaughtUp {
  fleet: Fleet;
  hookDrift: HookDrift;
}

/** Starts every part of the daemon, and returns the routes for its socket. */
export async function wireDaemon(context: DaemonContext): Promise<Hono> {
  const startedAt = new Date().toISOString();
  // Two early parts need a late one. An action waits for the watchers, and a phone's request waits for the routes.
  const watchers = Promise.withResolvers<Watching>();
  const routes = Promise.withResolvers<Api>();

  const withStorage = await openStorage(context);
  const withActions = prepareActions(withStorage, watchers.promise, routes.promise);
  const withListeners = await startListeners(withActions);
  const caughtUp = await catchUp(withListeners);
  watchers.resolve(caughtUp.watching);
  const withMonitors = startMonitors(caughtUp);
  const api = createRoutes(withMonitors, startedAt);
  routes.resolve(api);
  connectOutwards(withMonitors);
  return api.local;
}

async function openStorage(daemon: DaemonContext): Promise<WithStorage> {
  const { database, paths, cleanup } = daemon;
  const welcome = new FirstRun(database);
  await attempt("forget the practice request", () => forgetPractice(database));
  const ledger = new Ledger(database);
  const prune = (): Promise<void> => attempt("prune old records", () => ledger.prune(Date.now()));
  await prune();
  cleanup.adopt(setInterval(prune, PRUNE_MS), clearInterval);

  const config = new LiveConfig(paths.config, new StoredValue<unknown>(database, "last-good-config", {}));
  cleanup.defer(() => config.stop());
  await config.start();
  cleanup.defer(every(1, "watch the settings", () => config.check()));
  cleanup.defer(every(RETRY_WATCH_SECONDS, "watch the settings", () => polling.size > 0 && config.refresh()));
  return { ...daemon, ledger, config, welcome };
}

/** Creates what actions need, and the paired devices. Nothing here reaches outside the daemon yet. */
function prepareActions(daemon: WithStorage, watchers: Promise<Watching>, routes: Promise<Api>): WithActions {
  const { database, ledger, config, processes, paths, env, cleanup } = daemon;
  const presence = new Presence(processes);
  registerAppIfRefused(presence, paths);
  const machine: Machine = {
    run,
    processes,
    platform: PLATFORM,
    home: userHome(env),
    presence: () => presence.latest(),
    scriptable: new Map(),
  };
  const hosts = new Hosts(database, ledger);
  cleanup.defer(() => hosts.stop());
  const responders = new Responders(ledger, new KeptTransports(paths.held));
  cleanup.defer(() => responders.stop());
  const pairing = new Pairing(database, {
    settings: () => config.current.remote,
    certificateFile: paths.certificate,
    run,
    fetch: async (request) => (await routes).tls.fetch(request),
    fetchPlain: async (request) => (await routes).plain.fetch(request),
  });
  const actionContext = { ledger, machine, hosts, responders, catchUp: async () => (await watchers).catchUp() };
  const desk = new Desk({
    machine,
    openerFile: paths.opener,
    link: async () => (await pairing.invite(v.parse(InvitationSchema, { local: true }))).url,
    hasPanel: () => config.current.panel && presence.current()?.hasPanel === true,
  });
  greetOnFirstLaunch(presence, desk, daemon.welcome);
  return { ...daemon, presence, actionContext, pairing, desk };
}

/**
 * These parts must exist before the daemon catches up. The channels and the alerter have to hear of each wait that
 * began or ended while no daemon ran, and `Restorable` has to see the sessions before the dead ones are reaped.
 */
async function startListeners(daemon: WithActions): Promise<WithListeners> {
  const { database, ledger, config, paths, presence, actionContext, pairing, cleanup } = daemon;
  const appNotifier = new AppNotifier(presence);
  const fallbacks = await systemNotifiers(paths, new StoredValue(database, "banner-senders", []));
  const notifiers = new NotifierChain([appNotifier, ...fallbacks]);
  presence.onReport((before, after) => {
    if (before?.pid !== after.pid || before.notifications !== after.notifications) notifiers.startAfresh();
  });
  const clicks = new ClickHandler(actionContext, notifiers);
  cleanup.defer(() => clicks.clear());

  const page = (): string | null => pairing.pageAddress();
  const channels = new Channels({ database, actionContext, paths, page, config: () => config.current });
  cleanup.defer(() => channels.stop());
  presence.onReport(() => channels.lookForUser());

  const showPlace = (place: string): Promise<unknown> => clicks.carryOut(() => daemon.desk.show(place));
  const practice = new PracticeRequests({ database, actionContext, showPlace });
  cleanup.defer(() => attempt("end the practice request", () => practice.stop()));

  const alerter = startAlerts({
    actionContext,
    banners: practice.watching(notifiers),
    clicks,
    desk: daemon.desk,
    channels,
    lastStart: new StoredValue<number | null>(database, "alerts-started-at", null),
    settings: () => config.current.alerts,
  });
  cleanup.defer(() => alerter.stop());

  const indexScheduler = new IndexScheduler(ledger, new StoredValue(database, "plan-limits", []));
  cleanup.defer(() => indexScheduler.stop());
  cleanup.defer(
    startNotices({
      ledger,
      indexScheduler,
      banners: notifiers,
      clicks,
      given: new StoredValue(database, "notices", []),
      config: () => config.current,
    }),
  );
  markConflicts(ledger);
  followHistorySettings(daemon, indexScheduler);

  const restorable = new Restorable(ledger, new StoredValue<Stopped>(database, "restorable", { at: null, lost: [] }));
  cleanup.defer(() => attempt("note the time of stopping", () => restorable.stop()));
  return { ...daemon, appNotifier, notifiers, clicks, channels, indexScheduler, restorable, practice };
}

function followHistorySettings({ database, ledger, config, cleanup }: WithStorage, scheduler: IndexScheduler): void {
  const eraser = startEraser(database, ledger, () => config.current.history);
  cleanup.defer(eraser.stop);
  let applied = config.current.history;
  config.onChange(() => {
    if (Bun.deepEquals(applied, config.current.history)) return;
    applied = config.current.history;
    eraser.soon();
    scheduler.applySettings();
  });
}

/** Takes in all that happened while no daemon ran, and goes on watching. */
async function catchUp(daemon: WithListeners): Promise<CaughtUp> {
  const { database, ledger, actionContext, processes, paths, env, presence, cleanup } = daemon;
  const watching = await startWatching({
    database,
    ledger,
    responders: actionContext.responders,
    processes,
    paths,
    env,
  });
  cleanup.defer(watching.stop);
  presence.onReport((before, after) => {
    if (before?.asleep && !after.asleep) void watching.woke();
  });
  return { ...daemon, watching };
}

/** These parts look at terminals or type into them, so they start only once every session's state is true. */
function startMonitors(daemon: CaughtUp): WithMonitors {
  const { database, ledger, config, paths, presence, actionContext, pairing, restorable, cleanup } = daemon;
  cleanup.defer(trackAbilities(actionContext));
  restorable.takeStock();
  const fleet = new Fleet(actionContext, database, paths, () => config.current);
  cleanup.defer(() => fleet.queues.stop());
  cleanup.defer(followTopDialogs(actionContext));
  cleanup.defer(followProposals(actionContext));

  const focusMonitor = markSeenOnFocus(ledger, actionContext.machine);
  cleanup.defer(focusMonitor.stop);
  presence.onReport((before, after) => {
    if (before?.frontmostPid !== after.frontmostPid) void focusMonitor.look();
  });

  const awake = keepAwake(ledger, () => config.current.keepAwake);
  config.onChange(awake.update);
  cleanup.defer(awake.stop);

  // Without the menu bar app, the only sign that the user has left is the page open on their phone.
  const isUserOnPhone = (): boolean =>
    pairing.phones().paired && (presence.latest()?.away ?? pairing.phones().watching);
  cleanup.defer(guardHiddenDialogs(actionContext, isUserOnPhone));

  const hookDrift = new HookDrift(paths);
  void hookDrift.check();
  cleanup.defer(every(CHECK_HOOKS_SECONDS, "check the agents' hooks", hookDrift.check));
  return { ...daemon, fleet, hookDrift };
}

function createRoutes(daemon: WithMonitors, startedAt: string): Api {
  const { ledger, config, processes, notifiers, pairing, watching, channels, actionContext } = daemon;
  const { machine, hosts } = actionContext;
  return createApi({
    ...daemon,
    sendIds: new SendIds(daemon.database),
    machine,
    hosts,
    health: () => ({
      version: VERSION,
      pid: process.pid,
      startedAt,
      cursor: ledger.events.latestCursor(),
      ...watching.counters(),
    }),
    warnings: () =>
      [
        config.problem,
        processes.problem(),
        notifiers.problem,
        pairing.problem,
        ...watching.problems(),
        ...[...hosts.list(), ...channels.list()].map(({ name, problem }) => problem && `${name}: ${problem}`),
      ].filter((problem) => problem !== null),
  });
}

/** Connects to hosts and channels, and listens for phones. */
function connectOutwards({ actionContext, channels, pairing, cleanup }: WithMonitors): void {
  actionContext.hosts.start();
  channels.start();
  cleanup.defer(() => attempt("close the listeners", () => pairing.stop()));
  void pairing.follow();
}
