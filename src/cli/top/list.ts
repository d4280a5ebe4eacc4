// Lays out the dashboard's list: its headings, and a row for each live or past session.
import { sessionBadges } from "../../core/display/badges";
import type { SearchResult } from "../../core/model/history";
import { detailOf, LOOKS, labelOf, projectLabel, type Session } from "../../core/model/session";
import { oneLine, reveal, shortDuration } from "../../core/text";
import { currentScreen, fit, pad, paint, type Style } from "../output";
import { localTime } from "../table";
import { groupOf, listed, type Model } from "./model";

const MARK = "❯ ";
const GAP = "  ";

export interface List {
  heading: string;
  rows: string[];
  selectedRow: number;
}

interface Column<Item> {
  heading: string;
  text(item: Item): string;
  style?(item: Item): Style | undefined;
  /** The column is as wide as its content, up to this. The one column without a limit takes the rest of the screen. */
  widest?: number;
  /** The column appears on a screen of at least this width, and only if it has something to show. */
  from?: number;
}

function liveColumns(screenWidth: number, now: number): Column<Session>[] {
  // An age in seconds would change the row all the time.
  const age = ({ since }: Session): string =>
    now - Date.parse(since) < 60_000 ? "now" : shortDuration(now - Date.parse(since));
  return [
    {
      heading: "STATE",
      text: ({ state }) => `${LOOKS[state].glyph} ${state}`,
      style: ({ state }) => LOOKS[state].colour,
      widest: 13,
    },
    { heading: "FOR", text: age, widest: 4 },
    { heading: "PROJECT", text: projectLabel, widest: Math.max(10, Math.floor(screenWidth / 9)) },
    { heading: "AGENT", text: ({ agent }) => agent, style: () => "dim", widest: 10, from: 120 },
    { heading: "TERMINAL", text: ({ terminal }) => terminal ?? "", style: () => "dim", widest: 14, from: 140 },
    { heading: "SESSION", text: labelOf, widest: Math.floor(screenWidth / 4) },
    {
      heading: "ASKS OR DOES",
      text: (session) => (session.request ? reveal(detailOf(session)) : detailOf(session)),
      style: ({ request }) => (request ? undefined : "dim"),
    },
    {
      heading: "NOTES",
      text: (session) => sessionBadges(session).join(" · "),
      style: () => "dim",
      widest: Math.floor(screenWidth / 6),
      from: 100,
    },
  ];
}

const PAST_COLUMNS: Column<SearchResult>[] = [
  { heading: "LAST ACTIVE", text: ({ lastAt }) => localTime(lastAt), style: () => "dim", widest: 16 },
  { heading: "PROJECT", text: ({ project }) => project, widest: 16 },
  { heading: "SESSION", text: ({ title }) => title },
];

export function listOf(model: Model, screenWidth: number, now: number): List {
  const dim = (text: string): string => paint(text, "dim", currentScreen());
  const empty = (text: string): List => ({ heading: "", rows: [dim(`  ${text}`)], selectedRow: 0 });
  const { past, selected, filter, grouped } = model;
  if (past) {
    const selectedRow = past.findIndex(({ session }) => session === selected);
    return past.length > 0 ? tableOf(PAST_COLUMNS, past, selectedRow, screenWidth) : empty("Nothing matches.");
  }
  const sessions = listed(model);
  if (sessions.length === 0) return empty(filter ? "No session matches." : "No sessions. Press n to start one.");
  const selectedRow = sessions.findIndex(({ id }) => id === selected);
  const table = tableOf(liveColumns(screenWidth, now), sessions, selectedRow, screenWidth);
  if (!grouped) return table;
  const groups = sessions.map(groupOf);
  const rows = table.rows.flatMap((row, index) =>
    groups[index] === groups[index - 1] ? row : [dim(fit(groups[index] ?? "", screenWidth)), row],
  );
  return { ...table, rows, selectedRow: selectedRow + new Set(groups.slice(0, selectedRow + 1)).size };
}

function tableOf<Item>(all: Column<Item>[], items: Item[], selectedRow: number, screenWidth: number): List {
  const screen = currentScreen();
  const columns = sized(all, items, screenWidth);
  const cell = (text: string, width: number): string => pad(fit(text, width), width);
  const line = (mark: string, cells: string[]): string => Bun.sliceAnsi(mark + cells.join(GAP), 0, screenWidth);
  const rows = items.map((item, index) => {
    const cells = columns.map(({ text, style, width }) => {
      // A colour inside the bar would end the bar.
      const colour = index === selectedRow ? undefined : style?.(item);
      return colour ? paint(cell(text(item), width), colour, screen) : cell(text(item), width);
    });
    return index === selectedRow ? paint(line(MARK, cells), "bar", screen) : line("  ", cells);
  });
  const headings = columns.map(({ heading, width }) => cell(heading, width));
  return { heading: paint(line("  ", headings), "bold", screen), rows, selectedRow };
}

function sized<Item>(all: Column<Item>[], items: Item[], screenWidth: number): (Column<Item> & { width: number })[] {
  const columns = all.flatMap((column) => {
    const { heading, text, widest = 0, from } = column;
    const content = items.reduce((most, item) => Math.max(most, widest && Bun.stringWidth(oneLine(text(item)))), 0);
    if (from !== undefined && (screenWidth < from || content === 0)) return [];
    return { ...column, width: Math.min(widest, Math.max(heading.length, content)) };
  });
  const taken = columns.reduce((sum, { width }) => sum + width + GAP.length, MARK.length - GAP.length);
  return columns.map((column) => (column.widest ? column : { ...column, width: Math.max(1, screenWidth - taken) }));
}
