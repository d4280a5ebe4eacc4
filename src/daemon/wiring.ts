import type { Database } from "bun:sqlite";
import type { Hono } from "hono";
import type { ActionContext } from "../actions/context";
import { startAlerts } from "../alerts";
import { ClickHandler } from "../alerts/clicks";
import { systemNotifiers } from "../alerts/desktop";
import { AppNotifier } from "../alerts/desktop/menu-bar";
import { NotifierChain } from "../alerts/desktop/notifier-chain";
import { startNotices } from "../alerts/notices";
import { createApi } from "../api";
import { Channels } from "../channels";
import { Fleet } from "../fleet";
import { Restorable, type Stopped } from "../fleet/restore";
import { Hosts } from "../hosts";
import { trackAbilities } from "../monitors/abilities";
import { markConflicts } from "../monitors/conflicts";
import { startEraser } from "../monitors/eraser";
import { followFrontDialogs } from "../monitors/front-dialog";
import { guardHiddenDialogs } from "../monitors/hidden-dialogs";
import { HookDrift } from "../monitors/hook-drift";
import { IndexScheduler } from "../monitors/index-scheduler";
import { keepAwake } from "../monitors/keep-awake";
import { markSeenOnFocus } from "../monitors/mark-seen-on-focus";
import { Presence } from "../monitors/presence";
import { followProposals } from "../monitors/proposals";
import { Pairing } from "../pairing";
import { Ledger } from "../store/ledger";
import { LiveConfig } from "../store/live-config";
import { StoredValue } from "../store/stored-value";
import { attempt } from "../system/log";
import type { Paths } from "../system/paths";
import { type Environment, userHome } from "../system/paths";
import { PLATFORM } from "../system/platform";
import type { ProcessTable } from "../system/processes";
import { run } from "../system/run";
import { every } from "../system/ticker";
import { VERSION } from "../system/version";
import { polling } from "../system/watch-path";
import type { Machine } from "../terminals/terminal";
import { startWatching } from "../watch";
import { KeptTransports } from "../watch/kept-transports";
import { Responders } from "../watch/responders";
import { registerAppIfRefused } from "./app-registration";

const PRUNE_MS = 3_600_000;
const RETRY_WATCH_SECONDS = 5;
const CHECK_HOOKS_SECONDS = 5;

export interface DaemonContext {
  env: Environment;
  paths: Paths;
  processes: ProcessTable;
  database: Database;
  /** Each part leaves here what stops it. */
  cleanup: AsyncDisposableStack;
  shutDown(): void;
}

/** Starts every part of the daemon, in the order in which they need each other, and gives the socket's routes. */
export async function wireDaemon({ env, paths, processes, database, cleanup, shutDown }: DaemonContext): Promise<Hono> {
  const startedAt = new Date().toISOString();
  const ledger = new Ledger(database);
  const prune = (): Promise<void> => attempt("prune old records", () => ledger.prune(Date.now()));
  await prune();
  cleanup.adopt(setInterval(prune, PRUNE_MS), clearInterval);

  const config = new LiveConfig(paths.config, new StoredValue<unknown>(database, "last-good-config", {}));
  cleanup.defer(() => config.stop());
  await config.start();
  cleanup.defer(every(1, "watch the settings", () => config.check()));
  cleanup.defer(every(RETRY_WATCH_SECONDS, "watch the settings", () => polling.size > 0 && config.refresh()));
  const presence = new Presence(processes);
  registerAppIfRefused(presence, paths);
  const hosts = new Hosts(database, ledger);
  cleanup.defer(() => hosts.stop());
  const machine: Machine = {
    hosts,
    run,
    processes,
    platform: PLATFORM,
    home: userHome(env),
    presence: () => presence.presence(),
    scriptable: new Map(),
  };

  const appNotifier = new AppNotifier(presence);
  const fallbacks = await systemNotifiers(paths, new StoredValue(database, "banner-senders", []));
  const banners = new NotifierChain([appNotifier, ...fallbacks]);
  presence.onReport((before, after) => {
    if (before?.pid !== after.pid || before.notifications !== after.notifications) banners.startAfresh();
  });
  const clicks = new ClickHandler(ledger, machine, banners);
  cleanup.defer(() => clicks.clear());
  const responders = new Responders(ledger, new KeptTransports(paths.held));
  cleanup.defer(() => responders.stop());
  const actionContext: ActionContext = { ledger, machine, responders, catchUp: () => watching.catchUp() };
  const page = (): string | null => pairing.pageAddress();
  const channels = new Channels({ database, actionContext, paths, page, config: () => config.current });
  cleanup.defer(() => channels.stop());
  presence.onReport(() => channels.lookForUser());
  const lastStart = new StoredValue<number | null>(database, "alerts-started-at", null);
  const alerter = startAlerts({
    actionContext,
    banners,
    clicks,
    channels,
    lastStart,
    settings: () => config.current.alerts,
  });
  cleanup.defer(() => alerter.stop());

  const indexScheduler = new IndexScheduler(ledger, new StoredValue(database, "plan-limits", []));
  cleanup.defer(() => indexScheduler.stop());
  cleanup.defer(
    startNotices({
      ledger,
      indexScheduler,
      banners,
      clicks,
      given: new StoredValue(database, "notices", []),
      config: () => config.current,
    }),
  );
  markConflicts(ledger);
  const eraser = startEraser(database, ledger, () => config.current.history);
  cleanup.defer(eraser.stop);
  let historySettings = config.current.history;
  config.onChange(() => {
    if (Bun.deepEquals(historySettings, config.current.history)) return;
    historySettings = config.current.history;
    eraser.soon();
    indexScheduler.applySettings();
  });

  const restorable = new Restorable(ledger, new StoredValue<Stopped>(database, "restorable", { at: null, lost: [] }));
  cleanup.defer(() => attempt("note the time of stopping", () => restorable.stop()));
  const watching = await startWatching({ database, ledger, responders, processes, paths, env });
  cleanup.defer(watching.stop);
  cleanup.defer(trackAbilities(actionContext));
  restorable.takeStock();
  const fleet = new Fleet(actionContext, database, paths, () => config.current);
  cleanup.defer(() => fleet.queues.stop());
  cleanup.defer(followFrontDialogs(actionContext));
  cleanup.defer(followProposals(actionContext));
  presence.onReport((before, after) => {
    if (before?.asleep && !after.asleep) void watching.woke();
  });
  const focusMonitor = markSeenOnFocus(ledger, machine);
  cleanup.defer(focusMonitor.stop);
  presence.onReport((before, after) => {
    if (before?.frontmostPid !== after.frontmostPid) void focusMonitor.look();
  });
  const awake = keepAwake(ledger, () => config.current.keepAwake);
  config.onChange(awake.update);
  cleanup.defer(awake.stop);

  const pairing: Pairing = new Pairing(database, {
    settings: () => config.current.remote,
    certificateFile: paths.certificate,
    run,
    fetch: (request) => api.tls.fetch(request),
  });
  cleanup.defer(() => pairing.stop());
  // Without the menu bar app, the only sign that the user has left is the page open on their phone.
  const isUserOnPhone = (): boolean =>
    pairing.phones().paired && (presence.presence()?.away ?? pairing.phones().watching);
  cleanup.defer(guardHiddenDialogs(actionContext, isUserOnPhone));

  const hookDrift = new HookDrift(paths);
  void hookDrift.check();
  cleanup.defer(every(CHECK_HOOKS_SECONDS, "check the agents' hooks", hookDrift.check));

  const api = createApi({
    paths,
    config,
    ledger,
    machine,
    actionContext,
    indexScheduler,
    hosts,
    channels,
    fleet,
    restorable,
    pairing,
    presence,
    notifiers: banners,
    appNotifier,
    clicks,
    hookDrift,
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
        banners.problem,
        pairing.problem,
        ...watching.problems(),
        ...[...hosts.list(), ...channels.list()].map(({ name, problem }) => problem && `${name}: ${problem}`),
      ].filter((problem) => problem !== null),
    shutDown,
  });
  hosts.start();
  channels.start();
  void pairing.follow();
  return api.local;
}
