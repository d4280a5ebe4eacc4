import type { ActionContext } from "../actions/context";
import type { Desk } from "../actions/show-place";
import type { ClickHandler } from "../alerts/clicks";
import type { AppNotifier } from "../alerts/desktop/menu-bar";
import type { NotifierChain } from "../alerts/desktop/notifier-chain";
import type { Channels } from "../channels";
import type { Health } from "../core/model/replies";
import type { Fleet } from "../fleet";
import type { Restorable } from "../fleet/restore";
import type { Hosts } from "../hosts";
import type { HookDrift } from "../monitors/hook-drift";
import type { IndexScheduler } from "../monitors/index-scheduler";
import type { Presence } from "../monitors/presence";
import type { Pairing } from "../pairing";
import type { Ledger } from "../store/ledger";
import type { LiveConfig } from "../store/live-config";
import type { SendIds } from "../store/send-ids";
import type { Paths } from "../system/paths";
import type { Machine } from "../terminals/terminal";
import type { FirstRun } from "../welcome";
import type { PracticeRequests } from "../welcome/practice";

/** What the routes need from the daemon. */
export interface Services {
  paths: Paths;
  config: LiveConfig;
  ledger: Ledger;
  sendIds: SendIds;
  machine: Machine;
  actionContext: ActionContext;
  indexScheduler: IndexScheduler;
  hosts: Hosts;
  channels: Channels;
  fleet: Fleet;
  restorable: Restorable;
  pairing: Pairing;
  presence: Presence;
  notifiers: NotifierChain;
  appNotifier: AppNotifier;
  clicks: ClickHandler;
  desk: Desk;
  hookDrift: HookDrift;
  welcome: FirstRun;
  practice: PracticeRequests;
  health(): Health;
  /** Returns every warning but those about hooks, which each surface shows with its own way to repair them. */
  warnings(): string[];
  shutDown(): void;
}
