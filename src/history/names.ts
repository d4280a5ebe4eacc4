// The daemon drops a session a month after its end, so the name that the user gave it is copied into the text index.
import type { Database } from "bun:sqlite";
import type { Paths } from "../system/paths";
import { inDatabase } from "./traces";

export interface Renaming {
  session: number;
  name: string | null;
}

/** Lists the conversations whose name in the index is not the one that the daemon has. */
export function renamings(paths: Paths, index: Database): Renaming[] {
  const conversationOf = index.query<Renaming, [string]>(
    `SELECT sessions.id AS session, name FROM members JOIN sessions USING (id)
     WHERE member_key = ? AND members.hidden IS NULL AND NOT members.helper`,
  );
  // The parts of one conversation can each have a name. The latest comes last, and so wins.
  const latest = new Map<number, { stored: string | null; name: string | null }>();
  for (const { id, alias } of inDatabase(paths, givenNames) ?? []) {
    const found = conversationOf.get(id);
    if (found) latest.set(found.session, { stored: found.name, name: alias || null });
  }
  return [...latest].flatMap(([session, { stored, name }]) => (stored === name ? [] : { session, name }));
}

function givenNames(daemon: Database): { id: string; alias: string }[] {
  return daemon
    .query<{ id: string; alias: string }, []>(
      `SELECT id, tracked ->> '$.details.alias' AS alias FROM sessions
       WHERE alias IS NOT NULL AND tracked ->> 'mirror' IS NULL ORDER BY tracked ->> 'since'`,
    )
    .all();
}
