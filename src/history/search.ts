import { Database } from "bun:sqlite";
import { isPrefix, splitAtMatches, termsOf } from "../core/display/matches";
import { plainText } from "../core/display/plain-text";
import type { Entry } from "../core/model/conversation";
import type { SearchResult } from "../core/model/history";
import { isPlan } from "../core/model/session";
import { oneLine } from "../core/text";
import { Failure } from "../system/errors";
import { type Filters, rangeOf, sessionFilter } from "./filters";
import { listPast, pastOf, type SessionRow } from "./past";
import { spaced } from "./text-index";

const LONGEST_QUERY = 1_000;
const BEFORE = 50;
const SNIPPET_LENGTH = 200;
/** A very common word is counted only in this many of its latest entries. */
const MATCHES_READ = 5_000;

export interface SearchOptions extends Filters {
  limit: number;
  role?: Entry["role"];
}

interface Query {
  text: string;
  /** The terms that have words, in the index's syntax. */
  match: string;
  /** The index holds no punctuation. A term that has only that is looked for in the text itself. */
  bare: string[];
}

/** The sessions in which one entry, the title or the name has every term, the latest first. */
export function search(database: Database, text: string, options: SearchOptions): SearchResult[] {
  if (text.length > LONGEST_QUERY)
    throw new Failure("bad_request", `A search can have at most ${LONGEST_QUERY} characters.`);
  const query = queryOf(text.toWellFormed());
  if (!query.match && query.bare.length === 0) return [];
  const inEntries = searchEntries(database, query, options);
  const inTitles = options.role ? [] : searchTitles(database, query, options).filter(({ id }) => !inEntries.has(id));
  const hits = [
    ...Array.from(inEntries.values(), (hit) => ({ at: hit.at, result: () => entryResult(database, hit, query) })),
    ...inTitles.map((hit) => ({ at: hit.last_at ?? 0, result: () => titleResult(hit) })),
  ];
  return hits
    .sort((a, b) => b.at - a.at)
    .slice(0, options.limit)
    .flatMap(({ result }) => result() ?? []);
}

function queryOf(text: string): Query {
  const terms = termsOf(text);
  const hasWords = (term: string): boolean => /[\p{L}\p{N}]/u.test(term);
  const phrases = terms
    .filter(hasWords)
    .map((term) => `"${spaced(term).replaceAll('"', " ")}"${isPrefix(term) ? "*" : ""}`);
  return { text, match: phrases.join(" "), bare: terms.filter((term) => !hasWords(term)) };
}

/** A session's latest entry that matches, and the keys of all that do. */
interface EntryHit {
  entry: number;
  at: number;
  marks: Set<number>;
}

function searchEntries(database: Database, { match, bare }: Query, options: SearchOptions): Map<number, EntryHit> {
  const { where, values } = sessionFilter(database, options);
  const source = match ? "words CROSS JOIN entries ON entries.id = words.rowid" : "entries";
  const hits = database.query<
    { entry: number; session: number; at: number; mark: number },
    [Record<string, string | number | null>]
  >(
    `SELECT entries.id AS entry, members.id AS session, at, entries.key AS mark FROM ${source} CROSS JOIN members ON member = entries.session
     WHERE ${match ? "words MATCH $match" : "$match = ''"} AND ${where} AND coalesce(at, 0) >= $from AND coalesce(at, 0) < $to AND ($role IS NULL OR role = $role)
       AND NOT (helper AND role = 'user') AND ($bare = '[]' OR NOT EXISTS (SELECT 1 FROM json_each($bare) WHERE instr(entries.text, value) = 0))
     ORDER BY ${match ? "words.rowid" : "entries.id"} DESC`,
  );

  const found = new Map<number, EntryHit>();
  let read = 0;
  for (const { entry, session, at, mark } of hits.iterate({
    ...values,
    ...rangeOf(options),
    match,
    role: options.role ?? null,
    bare: JSON.stringify(bare),
  })) {
    const best = found.get(session) ?? { entry, at, marks: new Set() };
    // Parts of one conversation can hold copies of an entry.
    found.set(session, { ...(at > best.at ? { entry, at } : best), marks: best.marks.add(mark) });
    read += 1;
    if (read >= MATCHES_READ && found.size >= options.limit) break;
  }
  return found;
}

function entryResult(database: Database, { entry, at, marks }: EntryHit, query: Query): SearchResult | null {
  const row = database
    .query<SessionRow & Pick<Entry, "role" | "text"> & { tool: string | null; mark: number }, [number]>(
      "SELECT sessions.*, role, tool, text, entries.key AS mark FROM entries JOIN members ON member = session JOIN sessions ON sessions.id = members.id WHERE entries.id = ?",
    )
    .get(entry);
  if (!row) return null;
  const isMarkdown = row.role === "assistant" || isPlan(row.tool);
  // A match in a link's address is only in the Markdown itself.
  const texts = isMarkdown ? [plainText(row.text), row.text] : [row.text];
  return {
    ...pastOf(row),
    time: new Date(at).toISOString(),
    role: row.role,
    snippet: snippetOf(texts, query),
    matches: marks.size,
    entry: String(row.mark),
  };
}

/** Cuts a snippet from the first of the texts that shows a match. */
function snippetOf(texts: string[], query: Query): string {
  for (const text of texts) {
    const [{ length: at } = "", match] = splitAtMatches(text, query.text);
    if (!match) continue;
    const start = at <= BEFORE ? 0 : at - BEFORE + (/^\S{0,20}\s/.exec(text.slice(at - BEFORE, at))?.[0].length ?? 0);
    return (start > 0 ? "…" : "") + snippetFrom(text, start);
  }
  return snippetFrom(texts[0] ?? "", 0);
}

function snippetFrom(text: string, start: number): string {
  return oneLine(text.slice(start, start + 2 * SNIPPET_LENGTH).toWellFormed(), SNIPPET_LENGTH);
}

type TitleHit = SessionRow & { matched: string };

/** Titles are few and short, so they are indexed on the spot. They then match by the same rules as entries. */
function searchTitles(database: Database, { match, bare }: Query, filters: Filters): TitleHit[] {
  const sessions = listPast(database, filters, Number.MAX_SAFE_INTEGER);
  const titles = sessions
    .flatMap((row) => [row.name, row.title].flatMap((text) => (text ? { row, text } : [])))
    .filter(({ text }) => bare.every((term) => text.includes(term)));
  const places = match
    ? placesOfMatches(
        titles.map(({ text }) => spaced(text)),
        match,
      )
    : null;
  const found = titles.filter((_, place) => places?.has(place) ?? true);
  // Where a session's name and its title both match, the name stands for it.
  return found.flatMap(({ row, text }, index) => (found[index - 1]?.row === row ? [] : { ...row, matched: text }));
}

function placesOfMatches(texts: string[], match: string): Set<unknown> {
  using index = new Database(":memory:");
  index.run("CREATE VIRTUAL TABLE words USING fts5 (text, content = '', tokenize = 'unicode61 remove_diacritics 2')");
  index.query("INSERT INTO words (rowid, text) SELECT key, value FROM json_each(?)").run(JSON.stringify(texts));
  return new Set(index.query("SELECT rowid FROM words WHERE words MATCH ?").values(match).flat());
}

function titleResult(hit: TitleHit): SearchResult {
  const past = pastOf(hit);
  return { ...past, time: past.lastAt, role: "note", snippet: hit.matched, matches: 0, entry: null };
}
