// Reads a live session's conversation and its pictures from OpenCode's database.
import type { ConversationPage, Entry, Image } from "../../core/model/conversation";
import { entryAt, PAGE_DIFF_MS, PAGE_ENTRIES, trimmed } from "../shared/conversation";
import { comparingWithin } from "../shared/diffs";
import { addressOfPicture } from "../shared/pictures";
import { type PartRow, rowsOf } from "./database";
import { detailedEntriesOf } from "./details";

interface Row extends PartRow {
  place: number;
  message: string;
}

const PARTS = `SELECT part.rowid AS place, part.id, message.id AS message, message.data ->> 'role' AS role,
    part.time_created AS time, part.data
  FROM part JOIN message ON message.id = part.message_id
  WHERE part.session_id = ? AND part.data ->> 'type' IN ('text', 'tool', 'file')`;

export function conversationOf(
  path: string | undefined,
  session: string,
  before = Number.MAX_SAFE_INTEGER,
): ConversationPage {
  const query = `${PARTS} AND part.rowid < ? ORDER BY part.rowid DESC LIMIT ?`;
  const rows = rowsOf<Row>(path, query, session, before, PAGE_ENTRIES).reverse();
  const compare = comparingWithin(PAGE_DIFF_MS);
  const messages = Map.groupBy(rows, ({ message }) => message).values();
  const entries = [...messages].flatMap((parts) =>
    withPicturesJoined(
      parts.flatMap((row) => detailedEntriesOf(row, compare).map((entry, index) => entryAt(row.place, index, entry))),
    ),
  );
  return { entries: entries.map(trimmed), before: rows.length < PAGE_ENTRIES ? null : (rows[0]?.place ?? null) };
}

/** Makes one entry of a prompt's words and its pictures, which are separate parts of its message. */
function withPicturesJoined(entries: Entry[]): Entry[] {
  const images = entries.flatMap((entry) => (entry.role === "user" && entry.images) || []);
  if (images.length === 0) return entries;
  const prompt = entries.find(({ text }) => text) ?? entries[0];
  return entries.flatMap((entry) => {
    if (entry === prompt) return { ...entry, images };
    return entry.images ? [] : entry;
  });
}

export function imageOf(path: string | undefined, session: string, id: string): Image | undefined {
  const [place, entry, index] = addressOfPicture(id);
  const [row] = rowsOf<Row>(path, `${PARTS} AND part.rowid = ?`, session, place);
  const picture = row && detailedEntriesOf(row, () => [])[entry]?.pictures?.[index];
  return picture && "data" in picture ? picture : undefined;
}
