// Turns the dashboard's model into the lines of one screen.
import { describeLimit, sessionBadges } from "../../core/display/badges";
import { plainText } from "../../core/display/plain-text";
import { requestText } from "../../core/display/request-text";
import {
  describeCall,
  detailOf,
  LOOKS,
  labelOf,
  needsUser,
  projectLabel,
  type Session,
} from "../../core/model/session";
import { isExpired } from "../../core/model/usage";
import { count, oneLine, reveal, shortDuration, withoutControls } from "../../core/text";
import { currentScreen, fit, pad, paint, stateLabel, stateWidth } from "../output";
import { localTime, shortId } from "../table";
import { KEYS } from "./keys";
import { groupOf, listed, type Model, selectedOf } from "./model";
import type { Size } from "./screen";

const SIDE_BY_SIDE = 150;
const HINT = "enter focus  a approve  d deny  r reply  n new  / filter  ? keys  q quit";
const PAST_HINT = "enter resume  esc back  ? keys  q quit";

export interface Frame {
  lines: string[];
  /** The id of the request whose last line is on screen. Only that request can be approved. */
  readToEnd: string | null;
}

const dim = (text: string): string => paint(text, "dim", currentScreen());
const filled = (lines: string[], rows: number): string[] =>
  Array.from({ length: Math.max(0, rows) }, (_, row) => lines[row] ?? "");
const wrapped = (text: string, columns: number): string[] =>
  Bun.wrapAnsi(text.replaceAll("\t", "  "), Math.max(columns, 2), { hard: true, trim: false }).split("\n");

export function frameOf(model: Model, { columns, rows }: Size, now: number): Frame {
  const footer = footerOf(model, columns);
  const height = rows - 1 - footer.length;
  const framed = (body: string[]): string[] =>
    [headerOf(model, columns, now), ...filled(body, height), ...footer].slice(0, rows);
  if (model.help)
    return {
      lines: framed(["", ...KEYS.map(({ keys, does }) => `  ${pad(keys.join(" "), 14)}${does}`)]),
      readToEnd: null,
    };

  const beside = columns >= SIDE_BY_SIDE;
  const listWidth = beside ? Math.floor(columns / 2) : columns;
  const all = rowsOf(model, listWidth, now);
  const listHeight = beside ? height : Math.min(all.length, Math.floor(height / 2));
  // The list scrolls to keep the selected row in the middle.
  const selectedRow = all.findIndex((row) => row.startsWith("❯"));
  const top = Math.max(0, Math.min(selectedRow - Math.floor(listHeight / 2), all.length - listHeight));
  const list = filled(all.slice(top), listHeight);
  const preview = previewOf(
    model,
    beside ? { columns: columns - listWidth - 3, rows: height } : { columns, rows: height - listHeight },
  );
  const body = beside
    ? list.map((line, row) => `${pad(line, listWidth)} ${dim("│")} ${preview.lines[row] ?? ""}`)
    : [...list, ...preview.lines];
  return { lines: framed(body), readToEnd: preview.readToEnd };
}

function headerOf({ sessions, limits, filter }: Model, columns: number, now: number): string {
  if (!sessions) return paint("Beckon is not running. Waiting for it…", "amber", currentScreen());
  const waiting = sessions.filter(({ state }) => needsUser(state)).length;
  const [fullest] = limits.filter((limit) => !isExpired(limit, now)).sort((a, b) => b.usedPercent - a.usedPercent);
  const parts = [
    "Beckon",
    count(sessions.length, "session"),
    `${waiting} waiting`,
    filter && `filter: ${filter}`,
    fullest && describeLimit(fullest, now).replace(/ \(.*/, ""),
  ];
  return fit(parts.filter(Boolean).join(" · "), columns);
}

function footerOf({ prompt, message, past }: Model, columns: number): string[] {
  const messageLines = message ? wrapped(oneLine(message), columns).slice(0, 3) : [];
  if (prompt)
    return [
      ...messageLines,
      ...wrapped(`${oneLine(prompt.label)}: ${withoutControls(prompt.text)}█`, columns).slice(-4),
    ];
  return [...messageLines, dim((past ? PAST_HINT : HINT).slice(0, columns))];
}

function rowsOf(model: Model, columns: number, now: number): string[] {
  const mark = (id: string): string => (id === model.selected ? "❯ " : "  ");
  const cell = (text: string, width: number): string => pad(fit(text, width), width);
  if (model.past?.length === 0) return [dim("  Nothing matches.")];
  if (model.past)
    return model.past.map(
      ({ session, lastAt, project, title }) =>
        `${mark(session)}${dim(localTime(lastAt))}  ${cell(project, 14)} ${fit(title, columns - 35)}`,
    );
  const sessions = listed(model);
  const width = stateWidth(sessions);
  if (sessions.length === 0)
    return [dim(model.filter ? "  No session matches." : "  No sessions. Press n to start one.")];
  return sessions.flatMap((session, index) => {
    const previous = sessions[index - 1];
    const heading =
      model.grouped && (!previous || groupOf(previous) !== groupOf(session))
        ? [dim(fit(groupOf(session), columns))]
        : [];
    // An age in seconds would change the row all the time.
    const age = now - Date.parse(session.since) < 60_000 ? "now" : shortDuration(now - Date.parse(session.since));
    const badges = fit(sessionBadges(session).join(" · "), Math.floor(columns / 3));
    const title = cell(labelOf(session), columns - 23 - width - Bun.stringWidth(badges));
    return [
      ...heading,
      `${mark(session.id)}${stateLabel(session.state, currentScreen(), width)} ${age.padStart(3)} ${cell(projectLabel(session), 14)} ${title} ${dim(badges)}`,
    ];
  });
}

function previewOf(model: Model, { columns, rows }: Size): Frame {
  const rule = (title: string): string => {
    const text = `── ${fit(title, columns - 6)} `;
    return dim(text + "─".repeat(Math.max(0, columns - Bun.stringWidth(text))));
  };
  const past = model.past?.find(({ session }) => session === model.selected);
  if (past)
    return {
      lines: [
        rule(past.session),
        ...wrapped(oneLine(past.snippet ?? past.title), columns),
        "",
        dim(fit(past.cwd ?? "", columns)),
      ],
      readToEnd: null,
    };
  const session = selectedOf(model);
  if (!session) return { lines: [], readToEnd: null };
  const head = rule([shortId(session.id, 8), session.branch, session.model].filter(Boolean).join(" · "));
  const preview = model.preview?.session === session.id ? model.preview : null;
  if (session.request) {
    const { lines, readToEnd } = requestPreview(session, model, { columns, rows: rows - 1 });
    return { lines: [head, ...lines], readToEnd };
  }
  const body = preview?.screen
    ? preview.screen
        .replace(/\n{3,}/g, "\n\n")
        .split("\n")
        .slice(1 - rows)
        .map((line) => Bun.sliceAnsi(line, 0, columns))
    : wrapped(withoutControls(detailOf(session) || plainText(session.lastReply ?? "")), columns);
  return { lines: [head, ...body], readToEnd: null };
}

function requestPreview(
  { request, state, cannot }: Session,
  { preview, scroll }: Model,
  { columns, rows }: Size,
): Frame {
  const detail = preview?.request?.request.id === request?.id ? preview?.request?.detail : null;
  const text = detail
    ? requestText(detail).replaceAll("--always grants", "A always allows")
    : reveal(`${request ? describeCall(request) : ""}\n${cannot.answer ?? ""}`);
  const all = wrapped(text, columns);
  const room = Math.max(1, rows - 2);
  const from = Math.min(scroll * room, Math.max(0, all.length - room));
  const left = all.length - from - room;
  const title = paint(
    fit(`${request?.tool ?? "It"} ${LOOKS[state].phrase}`, columns),
    LOOKS[state].colour,
    currentScreen(),
  );
  return {
    lines: [
      title,
      ...all.slice(from, from + room),
      ...(left > 0 ? [dim(`${count(left, "more line")}: press space`)] : []),
    ],
    readToEnd: detail && left <= 0 && rows > 2 ? (request?.id ?? null) : null,
  };
}
