import { describeLimit, longDuration, sessionBadges } from "../../core/display/badges";
import type { RequestDetail } from "../../core/model/answer";
import type { Project } from "../../core/model/fleet";
import { detailOf, labelOf, projectLabel, type Session } from "../../core/model/session";
import { isExpired, type PlanLimit } from "../../core/model/usage";
import { oneLine, shortDuration } from "../../core/text";
import { answerRows } from "./answer-rows";
import type { Row } from "./view";

/** A small laptop's screen takes this many two-line rows. The other sessions go in a submenu. */
const TOP_SESSIONS = 12;
const SNOOZES: [string, number][] = [
  ["For 15 Minutes", 900],
  ["For 1 Hour", 3_600],
  ["For 4 Hours", 14_400],
  ["For 12 Hours", 43_200],
];
const SEPARATOR: Row = {};
const NOTE_WIDTH = 60;

export interface MenuContent {
  /** The sessions are in attention order. */
  sessions: Session[];
  now: number;
  snoozedUntil: number | null;
  /** Problems that the user should see, each with the action that helps, if there is one. */
  notes: { text: string; action?: string }[];
  limits: PlanLimit[];
  projects: Project[];
  detailOf(session: Session): RequestDetail | null;
  appPidOf(session: Session): number | null;
}

export function rowsFor(content: MenuContent): Row[] {
  const groups = [content.notes.flatMap(noteRows), sessionRows(content), limitRows(content), commandRows(content)];
  return groups.filter((rows) => rows.length > 0).flatMap((rows, index) => (index > 0 ? [SEPARATOR, ...rows] : rows));
}

/** A menu does not wrap its items, and is as wide as the widest. */
function noteRows({ text, action }: MenuContent["notes"][number]): Row[] {
  const lines = Bun.wrapAnsi(oneLine(text, 400), NOTE_WIDTH, { hard: true }).split("\n");
  return lines.map((title) => ({ title, action }));
}

function sessionRows(content: MenuContent): Row[] {
  const { sessions } = content;
  if (sessions.length === 0) {
    return [{ title: "No sessions" }, { title: "Start an agent in any terminal, and it appears here." }];
  }
  const rows = sessions.map((session) => sessionRow(session, content));
  if (rows.length <= TOP_SESSIONS + 1) return rows;
  return [
    ...rows.slice(0, TOP_SESSIONS),
    { title: `${rows.length - TOP_SESSIONS} More`, rows: rows.slice(TOP_SESSIONS) },
  ];
}

function limitRows({ limits, now }: MenuContent): Row[] {
  const inMinutes = (ms: number): string => longDuration(Math.max(ms, 60_000));
  return limits
    .filter((limit) => !isExpired(limit, now))
    .map((limit) => ({ title: describeLimit(limit, now, inMinutes) }));
}

function titleRow(session: Session): Row {
  const title = `${oneLine(projectLabel(session), 32)} — ${oneLine(labelOf(session), 40)}`;
  return { title, icon: session.state, session: session.id };
}

function sessionRow(session: Session, { now, appPidOf }: MenuContent): Row {
  const elapsed = now - Date.parse(session.since);
  // Seconds would make the view change all the time.
  const age = elapsed < 60_000 ? "now" : shortDuration(elapsed);
  const word = session.state.replace(/^./, (letter) => letter.toUpperCase());
  const parts = [word, age, session.muted && "muted", ...sessionBadges(session), oneLine(detailOf(session), 48)];
  const detail = parts.filter(Boolean).join(" · ");
  return { ...titleRow(session), detail, action: `focus:${session.id}`, activate: appPidOf(session) ?? undefined };
}

/** A row that opens a submenu cannot be clicked as well, so each session's other actions have a menu of their own. */
function optionsRow(session: Session, content: MenuContent): Row {
  const option = (title: string, verb: string): Row => ({
    title,
    action: `${verb}:${session.id}`,
    session: session.id,
  });
  const answers = answerRows(session, content.detailOf(session));
  const rows = [
    ...(answers.length > 0 ? [...answers, SEPARATOR] : []),
    ...(session.state === "done" ? [option("Mark as Seen", "seen")] : []),
    session.pinned ? option("Unpin", "unpin") : option("Pin", "pin"),
    session.muted ? option("Unmute", "unmute") : option("Mute", "mute"),
    ...(session.cwd && session.host === "local" ? [option("Copy Path", "copy"), option("Open Folder", "folder")] : []),
  ];
  return { ...titleRow(session), rows };
}

function projectRow({ name, branch, path, lastSession }: Project): Row {
  const rows = [
    { title: "New Session", action: `new:${path}` },
    ...(lastSession ? [{ title: "Resume Last Session", action: `resume:${lastSession}` }] : []),
  ];
  return { title: oneLine([name, branch].filter(Boolean).join(" — "), 60), rows };
}

function commandRows(content: MenuContent): Row[] {
  const { sessions, snoozedUntil, now } = content;
  const snooze: Row =
    snoozedUntil !== null && snoozedUntil > now
      ? {
          title: `Resume Alerts (snoozed until ${new Date(snoozedUntil).toTimeString().slice(0, 5)})`,
          action: "snooze:0",
        }
      : { title: "Snooze Alerts", rows: SNOOZES.map(([title, seconds]) => ({ title, action: `snooze:${seconds}` })) };
  return [
    ...(sessions.length > 0
      ? [{ title: "Session Options", rows: sessions.map((session) => optionsRow(session, content)) }]
      : []),
    ...(content.projects.length > 0 ? [{ title: "Projects", rows: content.projects.map(projectRow) }] : []),
    snooze,
    { title: "Open in Browser", action: "page" },
    { title: "Pair a Phone…", action: "show-phone" },
    { title: "Open Settings…", action: "show-settings" },
    { title: "Welcome to Beckon…", action: "show-welcome" },
    { title: "Quit Beckon", action: "quit", local: "quit" },
  ];
}
