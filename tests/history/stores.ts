import { Database } from "bun:sqlite";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";

/** Gives a session's conversation as lines of `role: text`. */
export const spoken = async (sandbox, session) =>
  (await sandbox.json("show", session)).entries.map(({ role, text }) => `${role}: ${text}`);

export function databaseAt(sandbox, name, schema) {
  mkdirSync(dirname(sandbox.path(name)), { recursive: true });
  const database = new Database(sandbox.path(name));
  database.run(schema);
  return database;
}
