// Turns the dashboard's model into the lines of one screen. list.ts and preview.ts lay out its two large parts.
import { describeLimit } from "../../core/display/badges";
import { needsUser } from "../../core/model/session";
import { isExpired } from "../../core/model/usage";
import { count, oneLine, withoutControls } from "../../core/text";
import { currentScreen, fit, pad, paint } from "../output";
import { KEYS } from "./keys";
import { listOf } from "./list";
import { type Model, selectedOf } from "./model";
import { dim, type Frame, filled, previewOf, wrapped } from "./preview";
import type { Size } from "./screen";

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

  const list = listOf(model, columns, now);
  const listHeight = Math.max(0, Math.min(list.rows.length, Math.floor((height - 1) / 2)));
  // The list scrolls to keep the selected row in the middle.
  const top = Math.max(0, Math.min(list.selectedRow - Math.floor(listHeight / 2), list.rows.length - listHeight));
  const preview = previewOf(model, { columns, rows: height - 1 - listHeight });
  const body = [list.heading, ...list.rows.slice(top, top + listHeight), ...preview.lines];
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

function footerOf(model: Model, columns: number): string[] {
  const { prompt, message } = model;
  const messageLines = message ? wrapped(oneLine(message), columns).slice(0, 3) : [];
  if (prompt)
    return [
      ...messageLines,
      ...wrapped(`${oneLine(prompt.label)}: ${withoutControls(prompt.text)}█`, columns).slice(-4),
    ];
  return [...messageLines, dim(hintOf(model).slice(0, columns))];
}

/** Names the keys that do something for the selected session. */
function hintOf(model: Model): string {
  if (model.past) return "enter resume  esc back  ? keys  q quit";
  const { request, can = [] } = selectedOf(model) ?? {};
  const answering = request?.kind === "question" ? "r answer  d deny" : "a approve  d deny  D deny with reason";
  return [
    can.includes("focus") && "enter focus",
    request ? can.includes("answer") && answering : can.includes("send") && "r reply",
    !request && "n new",
    "/ filter  ? keys  q quit",
  ]
    .filter(Boolean)
    .join("  ");
}
