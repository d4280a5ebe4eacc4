import type { Database } from "bun:sqlite";
import type { Entry } from "../core/model/conversation";
import type { SearchResult } from "../core/model/history";
import { oneLine } from "../core/text";
import { Failure } from "../system/errors";
import { type Filters, rangeOf, sessionFilter } from "./filters";
import { pastOf, type SessionRow } from "./past";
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

/**
 * Splits a query into words, and phrases in double quotes. Nothing else has a meaning, so no query is a syntax error.
 */
function termsOf(query: string): string[] {
  return Array.from(query.replaceAll("\0", " ").matchAll(/"([^"]+)"|\S+/g), ([whole, phrase]) => phrase ?? whole);
}

/** The sessions in which one entry has every term, the latest first. */
export function search(database: Database, query: string, options: SearchOptions): SearchResult[] {
  if (query.length > LONGEST_QUERY)
    throw new Failure("bad_request", `A search can have at most ${LONGEST_QUERY} characters.`);
  const terms = termsOf(query.toWellFormed());
  if (terms.length === 0) return [];
  // The index holds no punctuation. A term that has only that is looked for in the text itself.
  const hasWords = (term: string): boolean => /[\p{L}\p{N}]/u.test(term);
  const worded = terms.filter(hasWords);
  const bare = terms.filter((term) => !hasWords(term));
  const match = worded
    .map((term) => `"${spaced(term).replaceAll('"', " ")}"${/[\p{L}\p{N}]{3}$/u.test(term) ? "*" : ""}`)
    .join(" ");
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

  const found = new Map<number, { entry: number; at: number; marks: Set<number> }>();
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
  const rowOf = database.query<SessionRow & Pick<Entry, "role" | "text"> & { mark: number }, [number]>(
    "SELECT sessions.*, role, text, entries.key AS mark FROM entries JOIN members ON member = session JOIN sessions ON sessions.id = members.id WHERE entries.id = ?",
  );
  return [...found.values()]
    .sort((a, b) => b.at - a.at)
    .slice(0, options.limit)
    .flatMap(({ entry, at, marks }) => {
      const row = rowOf.get(entry);
      return row
        ? {
            ...pastOf(row),
            time: new Date(at).toISOString(),
            role: row.role,
            snippet: snippetOf(row.text, terms),
            matches: marks.size,
            entry: String(row.mark),
          }
        : [];
    });
}

function snippetOf(text: string, terms: string[]): string {
  const lower = text.toLowerCase();
  const needles = [...terms, ...terms.flatMap((term) => term.match(/[\p{L}\p{N}]+/gu) ?? [])];
  const at = needles.map((needle) => lower.indexOf(needle.toLowerCase())).find((index) => index >= 0) ?? 0;
  const start = at <= BEFORE ? 0 : at - BEFORE + (/^\S{0,20}\s/.exec(text.slice(at - BEFORE, at))?.[0].length ?? 0);
  return (start > 0 ? "…" : "") + oneLine(text.slice(start, start + 2 * SNIPPET_LENGTH).toWellFormed(), SNIPPET_LENGTH);
}
