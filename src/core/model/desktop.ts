// What Beckon knows of this computer's desktop.

/** What the menu bar app sees of the Mac. */
export interface PresenceReport {
  pid: number;
  /** Reports travel on separate connections, and can overtake each other. */
  sequence: number;
  frontmostPid: number | null;
  idleSeconds: number;
  locked: boolean;
  asleep: boolean;
  notifications: "allowed" | "denied" | "undetermined" | "unavailable";
  /** The system's own error, from the last time that the app asked for permission. */
  notificationError?: string;
  alertStyle?: "none" | "banner" | "alert";
  /** The ids of the banners in the app's view that macOS has accepted. */
  delivered?: string[];
  refusedHotkeys: number;
  pillHidden: boolean;
  /** An app from before the panel leaves this out. */
  hasPanel?: boolean;
  /** Why the panel last failed, as a sentence, unless it has worked since. */
  panelProblem?: string;
}

export type NotifierName = "app" | "helper" | "applescript" | "notify-send";

/** Which notifier shows banners, and why each one before it does not. */
export interface NotifierChoice {
  notifier: NotifierName | null;
  passedOver: { notifier: NotifierName; reason: string }[];
}

export interface ClickProblem {
  detail: string;
  fix: string;
}

/** The program that draws notifications on a Linux desktop. */
export interface NotificationServer {
  name: string;
  version: string;
  /** This is null if a left click reaches Beckon, as far as can be told. */
  clickProblem: ClickProblem | null;
}
