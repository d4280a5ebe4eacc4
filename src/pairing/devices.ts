import type { Database } from "bun:sqlite";
import type { Device } from "../core/model/pairing";
import { oneLine } from "../core/text";
import { hashOf, newSecret } from "../system/tokens";
import type { Grant } from "./codes";

const SEEN_STEP_MS = 60_000;

export interface Paired {
  device: Device;
  token: string;
}

export function newDevice(givenName: string, grant: Grant): Paired {
  const now = new Date().toISOString();
  const name = oneLine(givenName, 40) || "Device";
  return {
    device: { id: crypto.randomUUID().slice(0, 8), name, ...grant, pairedAt: now, lastSeenAt: now },
    token: newSecret(32),
  };
}

/** The devices that have paired over TLS. Their tokens are stored only as hashes. */
export class Devices {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(name: string, grant: Grant): Paired {
    const { device, token } = newDevice(name, grant);
    this.#database.query("INSERT INTO devices VALUES (?, ?, ?)").run(device.id, hashOf(token), JSON.stringify(device));
    return { device, token };
  }

  /** Gives a device what a new code grants. It keeps its id, its name and its token. */
  renew(known: Device, grant: Grant): Device {
    const device = { ...known, ...grant, pairedAt: new Date().toISOString() };
    this.#save(device);
    return device;
  }

  list(): Device[] {
    return this.#load("1 ORDER BY rowid");
  }

  /** Returns the device that holds a token, and notes that it has been seen. */
  holderOf(token: string): Device | null {
    const [device] = this.#load("token_hash = ?", hashOf(token));
    if (device && Date.now() - Date.parse(device.lastSeenAt) > SEEN_STEP_MS) {
      device.lastSeenAt = new Date().toISOString();
      this.#save(device);
    }
    return device ?? null;
  }

  remove(id: string): void {
    this.#database.query("DELETE FROM devices WHERE id = ?").run(id);
  }

  #save(device: Device): void {
    this.#database.query("UPDATE devices SET device = ? WHERE id = ?").run(JSON.stringify(device), device.id);
  }

  #load(condition: string, ...values: string[]): Device[] {
    return this.#database
      .query<{ device: string }, string[]>(`SELECT device FROM devices WHERE ${condition}`)
      .all(...values)
      .map((row) => JSON.parse(row.device));
  }
}
