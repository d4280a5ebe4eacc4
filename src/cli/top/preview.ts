// Lays out what the dashboard shows of the selected session: its request or its screen, and the facts about it.
import { sessionBadges } from "../../core/display/badges";
import { plainText } from "../../core/display/plain-text";
import { requestText } from "../../core/display/request-text";
import type { RequestDetail } from "../../core/model/answer";
import { type AgentRequest, describeCall, detailOf, isPlan, LOOKS, type Session } from "../../core/model/session";
import { count, oneLine, reveal, withoutControls } from "../../core/text";
import { tilde } from "../../system/paths";
import { currentScreen, fit, pad, paint } from "../output";
import { idShortener } from "../short-ids";
import { type Model, selectedOf } from "./model";
import type { Size } from "./screen";

/** On a screen of this width, the facts about a session get a column of their own. */
const WIDE = 150;
const FACTS_WIDTH = 44;
const DIVIDER = " │ ";

export interface Frame {
  lines: string[];
  /** The id of the request whose last line is on screen. Only that request can be approved. */
  readToEnd: string | null;
}

export const dim = (text: string): string => paint(text, "dim", currentScreen());
export const filled = (lines: string[], rows: number): string[] =>
  Array.from({ length: Math.max(0, rows) }, (_, row) => lines[row] ?? "");
export const wrapped = (text: string, columns: number): string[] =>
  Bun.wrapAnsi(text.replaceAll("\t", "  "), Math.max(columns, 2), { hard: true, trim: false }).split("\n");

export function previewOf(model: Model, { columns, rows }: Size): Frame {
  const rule = (title: string): string => {
    const text = `── ${fit(title, columns - 6)} `;
    return dim(text + "─".repeat(Math.max(0, columns - Bun.stringWidth(text))));
  };
  const past = model.past?.find(({ session }) => session === model.selected);
  if (past) {
    const snippet = wrapped(oneLine(past.snippet ?? past.title), columns);
    return { lines: [rule(past.session), ...snippet, "", dim(fit(past.cwd ?? "", columns))], readToEnd: null };
  }
  const session = selectedOf(model);
  if (!session) return { lines: [], readToEnd: null };
  const id = idShortener((model.sessions ?? []).map((one) => one.id))(session.id);
  const isWide = columns >= WIDE;
  const size = { columns: isWide ? columns - FACTS_WIDTH - DIVIDER.length : columns, rows: rows - 1 };
  const { lines, readToEnd } = session.request
    ? requestPreview(session, session.request, model, size)
    : { lines: screenPreview(session, model, size), readToEnd: null };
  if (!isWide) {
    const facts = [id, session.agent, ...sessionBadges(session), session.terminal, session.branch, session.model];
    return { lines: [rule(facts.filter(Boolean).join(" · ")), ...lines], readToEnd };
  }
  const facts = factsOf(session, id);
  const body = filled(lines, size.rows).map((line, row) => pad(line, size.columns) + dim(DIVIDER) + (facts[row] ?? ""));
  return { lines: [rule(session.title), ...body], readToEnd };
}

function factsOf(session: Session, id: string): string[] {
  const { agent, model, terminal, host, cwd, branch, subagents, muted } = session;
  const facts: [string, string | null | undefined | false][] = [
    ["Id", id],
    ["Agent", agent],
    ["Model", model],
    ["Terminal", terminal],
    ["Host", host !== "local" && host],
    ["Folder", cwd && (host === "local" ? tilde(cwd) : cwd)],
    ["Branch", branch],
    ["Helpers", subagents > 0 && count(subagents, "subagent")],
    ["Alerts", muted && "muted"],
    ...sessionBadges(session).map((badge, index): [string, string] => [index === 0 ? "Notes" : "", badge]),
  ];
  return facts.flatMap(([name, text]) => (text ? dim(name.padEnd(10)) + fit(text, FACTS_WIDTH - 10) : []));
}

function screenPreview(session: Session, { preview }: Model, { columns, rows }: Size): string[] {
  const screen = preview?.session === session.id && preview.screen;
  if (!screen) return wrapped(withoutControls(detailOf(session) || plainText(session.lastReply ?? "")), columns);
  return screen
    .replace(/\n{3,}/g, "\n\n")
    .split("\n")
    .slice(-rows)
    .map((line) => Bun.sliceAnsi(line, 0, columns));
}

function requestPreview(
  { state, cannot }: Session,
  request: AgentRequest,
  { preview, scroll }: Model,
  { columns, rows }: Size,
): Frame {
  const detail = preview?.request?.request.id === request.id ? preview.request.detail : null;
  const text = detail
    ? requestText(detail, "Press A to approve, and from now on allow")
    : reveal(`${describeCall(request)}\n${cannot.answer ?? ""}`);
  const all = linesOf(text, detail, columns);
  const room = Math.max(1, rows - 2);
  const from = Math.min(scroll * room, Math.max(0, all.length - room));
  const left = all.length - from - room;
  return {
    lines: [
      paint(fit(headlineOf(request), columns), LOOKS[state].colour, currentScreen()),
      ...all.slice(from, from + room),
      ...(left > 0 ? [dim(`${count(left, "more line")}: press space`)] : []),
    ],
    readToEnd: detail && left <= 0 && rows > 2 ? request.id : null,
  };
}

function headlineOf({ kind, tool }: AgentRequest): string {
  if (kind === "question") return "The agent has a question";
  return `${isPlan(tool) ? "A plan" : (tool ?? "The agent")} needs approval`;
}

function linesOf(text: string, detail: RequestDetail | null, columns: number): string[] {
  if (detail?.subject.kind !== "edit") return wrapped(text, columns);
  return text.split("\n").flatMap((line) => {
    const colour = ({ "+": "green", "-": "red" } as const)[line.charAt(0)];
    return wrapped(line, columns).map((part) => (colour ? paint(part, colour, currentScreen()) : part));
  });
}
