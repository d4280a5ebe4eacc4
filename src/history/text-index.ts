import type { Database } from "bun:sqlite";
import { agentNamed } from "../agents";
import { UNSPACED } from "../core/display/matches";
import { plainText } from "../core/display/plain-text";
import type { Entry } from "../core/model/conversation";
import { clip, oneLine } from "../core/text";
import { FILES_TABLE, type FileRow, type Index, MARK_OUTDATED } from "./catch-up";
import { FAMILIES_TABLES, Families } from "./families";
import type { Findings } from "./reader";
import { SESSIONS_TABLE, SessionTable } from "./sessions";

/** A released migration never changes: add another. */
export const TEXT_MIGRATIONS = [
  `${FILES_TABLE} ${SESSIONS_TABLE}
  -- What was said and done, without tools' output. \`key\` and \`call\` are hashes of entries' ids.
  CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    session INTEGER NOT NULL, key INTEGER NOT NULL, file INTEGER NOT NULL, at INTEGER, role TEXT NOT NULL,
    tool TEXT, call INTEGER, failed INTEGER NOT NULL, aside INTEGER NOT NULL, text TEXT NOT NULL,
    UNIQUE (session, key)
  ) STRICT;
  CREATE VIRTUAL TABLE words USING fts5 (text, content = '', tokenize = 'unicode61 remove_diacritics 2');`,
  `${FAMILIES_TABLES} ALTER TABLE sessions ADD COLUMN config_folder TEXT; ${MARK_OUTDATED}`,
  // This is the name that the user gave the session.
  "ALTER TABLE sessions ADD COLUMN name TEXT",
];

const SPEECH_LENGTH = 200_000;
const FAILURE_LENGTH = 500;

const UNSPACED_CHARACTER = new RegExp(UNSPACED, "gu");

/** Makes each character of a script that has no spaces a word of its own, for the index. */
export function spaced(text: string): string {
  return text.replace(UNSPACED_CHARACTER, " $& ");
}

const hashOf = (id: string): number => Number(Bun.hash.wyhash(id) >> 11n);

const asTitle = (text: string): string => oneLine(text.slice(0, 400), 80);
const promptAsTitle = (prompt: string): string => asTitle(plainText(clip(prompt, 400)));

export class TextIndex implements Index {
  readonly pass = "text";
  readonly database: Database;
  readonly sessions: SessionTable;
  readonly families: Families;
  readonly #keepsText: boolean;

  constructor(database: Database, excluded: string[], keepsText: boolean) {
    this.database = database;
    this.sessions = new SessionTable(database, excluded);
    this.families = new Families(database);
    this.#keepsText = keepsText;
  }

  store({ id, file }: FileRow, { sessions }: Findings): void {
    for (const { identity, entries, title, ties } of sessions) {
      this.families.note(file, identity.session, ties);
      const session = this.sessions.admit(file.agent, identity);
      if (session === null) continue;
      const lastAt = entries.reduce((latest, { time }) => Math.max(latest, Date.parse(time ?? "") || 0), 0);
      const prompt = entries.find(({ role }) => role === "user")?.text;
      const kept = (text: string | undefined): string | null => (this.#keepsText && text) || null;
      this.database
        .query(
          "UPDATE sessions SET title = coalesce(?, title, ?), last_at = nullif(max(coalesce(last_at, 0), ?), 0), config_folder = ? WHERE id = ?",
        )
        .run(
          kept(title && asTitle(title)),
          kept(prompt && promptAsTitle(prompt)),
          lastAt,
          file.configFolder ?? null,
          session,
        );
      if (this.#keepsText) for (const entry of entries) this.#add(session, id, entry);
    }
  }

  flush(): void {
    for (const key of this.families.settle()) this.forget(key);
  }

  forget(key: string): void {
    const session = this.sessions.forget(key);
    this.remove("session = ?", session);
    this.database.query("UPDATE sessions SET config_folder = NULL, name = NULL WHERE id = ?").run(session);
  }

  /** A session may have been forgotten since its name was read. */
  rename(session: number, name: string | null): void {
    this.database.query("UPDATE sessions SET name = ? WHERE id = ? AND hidden IS NULL").run(name, session);
  }

  /** Deletes the text that the settings do not allow. */
  erase(): void {
    this.sessions.applyExclusions();
    const unwanted = `(SELECT member FROM members WHERE hidden IS NOT NULL OR ${Number(!this.#keepsText)})`;
    this.remove(`session IN ${unwanted}`);
    this.database.run(`UPDATE sessions SET title = NULL, name = NULL WHERE id IN ${unwanted}`);
  }

  /** Takes agents' markup out of stored prompts and the titles made of them, whether or not their files still exist. */
  correctPrompts(): void {
    const { database } = this;
    const prompts = database.query<{ id: number; session: number; agent: string; text: string }, []>(
      "SELECT entries.id, session, agent, text FROM entries JOIN sessions ON sessions.id = session WHERE role = 'user'",
    );
    const wrong = [];
    for (const row of prompts.iterate()) {
      const words = agentNamed(row.agent)?.history?.wordsIn?.(row.text);
      if (words !== undefined && words?.text !== row.text.trim()) wrong.push({ ...row, words });
    }
    for (const { id, text, words } of wrong) {
      database.query("INSERT INTO words (words, rowid, text) VALUES ('delete', ?, ?)").run(id, spaced(text));
      if (words) {
        database.query("UPDATE entries SET role = ?, text = ? WHERE id = ?").run(words.role, words.text, id);
        database.query("INSERT INTO words (rowid, text) VALUES (?, ?)").run(id, spaced(words.text));
      } else database.query("DELETE FROM entries WHERE id = ?").run(id);
    }
    const firstPrompt = database.query<{ text: string }, [number]>(
      "SELECT text FROM entries WHERE session = ? AND role = 'user' ORDER BY at, id LIMIT 1",
    );
    for (const { session, text } of wrong) {
      if (!database.query("SELECT 1 FROM sessions WHERE id = ? AND title = ?").get(session, asTitle(text))) continue;
      const first = firstPrompt.get(session);
      database.query("UPDATE sessions SET title = ? WHERE id = ?").run(first && promptAsTitle(first.text), session);
    }
  }

  /** Removes entries, and their words. */
  remove(condition: string, ...values: (number | string)[]): void {
    const rows = this.database.query<{ id: number; text: string }, (number | string)[]>(
      `SELECT id, text FROM entries WHERE ${condition}`,
    );
    for (const { id, text } of rows.iterate(...values)) {
      this.database.query("INSERT INTO words (words, rowid, text) VALUES ('delete', ?, ?)").run(id, spaced(text));
    }
    this.database.query(`DELETE FROM entries WHERE ${condition}`).run(...values);
  }

  #add(session: number, file: number, { id, time, role, tool, call, failed, aside, text: whole }: Entry): void {
    const { database } = this;
    const text = clip(whole.toWellFormed().replaceAll("\0", ""), role === "result" ? FAILURE_LENGTH : SPEECH_LENGTH);
    const known = database
      .query<{ id: number; text: string }, [number, number]>(
        "SELECT id, text FROM entries WHERE session = ? AND key = ?",
      )
      .get(session, hashOf(id));
    if (known?.text === text) return;
    if (known) this.remove("id = ?", known.id);
    const { lastInsertRowid } = database
      .query("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
      .run(
        known?.id ?? null,
        session,
        hashOf(id),
        file,
        Date.parse(time ?? "") || null,
        role,
        tool ?? null,
        call ? hashOf(call) : null,
        Number(!!failed),
        Number(!!aside),
        text,
      );
    database.query("INSERT INTO words (rowid, text) VALUES (?, ?)").run(lastInsertRowid, spaced(text));
  }
}
