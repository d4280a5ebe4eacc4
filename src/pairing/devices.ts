import type { Database } from "bun:sqlite";
import type { Device } from "../core/model/pairing";
import { hashOf, newSecret } from "../system/tokens";

const SEEN_STEP_MS = 60_000;

/** The paired devices. Their tokens are stored only as hashes. */
export class Devices {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(fields: Pick<Device, "name" | "scope" | "local">): { device: Device; token: string } {
    const now = new Date().toISOString();
    const device = { id: crypto.randomUUID().slice(0, 8), ...fields, pairedAt: now, lastSeenAt: now };
    const token = newSecret(32);
    this.#database.query("INSERT INTO devices VALUES (?, ?, ?)").run(device.id, hashOf(token), JSON.stringify(device));
    return { device, token };
  }

  list(): Device[] {
    return this.#load("1 ORDER BY rowid");
  }

  /** Returns the device that holds a token, and notes that it has been seen. */
  holderOf(token: string): Device | null {
    const [device] = this.#load("token_hash = ?", hashOf(token));
    if (device && Date.now() - Date.parse(device.lastSeenAt) > SEEN_STEP_MS) {
      device.lastSeenAt = new Date().toISOString();
      this.#database.query("UPDATE devices SET device = ? WHERE id = ?").run(JSON.stringify(device), device.id);
    }
    return device ?? null;
  }

  remove(id: string): void {
    this.#database.query("DELETE FROM devices WHERE id = ?").run(id);
  }

  #load(condition: string, ...values: string[]): Device[] {
    return this.#database
      .query<{ device: string }, string[]>(`SELECT device FROM devices WHERE ${condition}`)
      .all(...values)
      .map((row) => JSON.parse(row.device));
  }
}
