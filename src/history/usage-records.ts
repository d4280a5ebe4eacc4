import type { Database } from "bun:sqlite";
import type { Pricer } from "./prices";
import { sumBuckets } from "./usage-buckets";
import { AT, FILE, inputOf, KEY, kindOf, MORE, merged, type PackedUsage } from "./usage-record";

export const REQUESTS_TABLES = `
  -- A session's requests to models, as one JSON list of \`Request\`s: a row for each is several times slower to write.
  CREATE TABLE requests (session INTEGER PRIMARY KEY, list TEXT NOT NULL) STRICT;
  -- Which session has the credit for a request, by a hash of its key. Keys stay for ever, or a late copy would count again.
  CREATE TABLE credits (hash INTEGER PRIMARY KEY, session INTEGER NOT NULL) STRICT;`;

export function recordsOf(database: Database, session: number): PackedUsage[] {
  return JSON.parse(
    database.query<{ list: string }, [number]>("SELECT list FROM requests WHERE session = ?").get(session)?.list ??
      "[]",
  );
}

const hashOf = (agent: string, key: string): number => Number(Bun.hash.wyhash(`${agent} ${key}`) >> 11n);

/** Two records that share a key but neither a time nor an input are different calls, to which a gateway gave one id. */
function areDistinct(a: PackedUsage, b: PackedUsage): boolean {
  return (
    kindOf(a) !== "echo" &&
    kindOf(b) !== "echo" &&
    a[AT] !== b[AT] &&
    inputOf(a) !== inputOf(b) &&
    inputOf(a) > 0 &&
    inputOf(b) > 0
  );
}

/** Removes and returns a record's alias, which serves only to find the record and is not stored. */
function takeAlias(record: PackedUsage): string | undefined {
  if (!record[MORE]?.alias) return undefined;
  const { alias, ...rest } = record[MORE];
  if (Object.values(rest).some((value) => value !== undefined)) record[MORE] = rest;
  else record.pop();
  return alias;
}

/** Writes sessions' usage records, and keeps their buckets in step. */
export class UsageRecords {
  readonly #database: Database;
  /**
   * The credits that are not yet written. Hashes are scattered, so they are far cheaper to write together and in order.
   */
  readonly #credits = new Map<number, number>();

  readonly #price: () => Pricer;

  constructor(database: Database, price: () => Pricer) {
    this.#price = price;
    this.#database = database;
  }

  set(session: number, list: PackedUsage[]): void {
    this.#database.query("INSERT OR REPLACE INTO requests VALUES (?, ?)").run(session, JSON.stringify(list));
    sumBuckets(this.#database, session, list, this.#price());
  }

  /** Adds the records that one file held. A record that any session has already counts once. */
  add(agent: string, session: number, file: number, found: PackedUsage[]): void {
    const database = this.#database;
    const hashes = found.map(([key]) => hashOf(agent, key));
    const aliases = found
      .filter((record) => record[MORE]?.alias)
      .map((record) => hashOf(agent, record[MORE]?.alias ?? ""));
    const credits = new Map(
      database
        .query("SELECT hash, session FROM json_each(?) JOIN credits ON hash = value")
        .values(JSON.stringify(hashes.concat(aliases))) as [number, number][],
    );
    const isNew = (hash: number): boolean => !credits.has(hash) && !this.#credits.has(hash);
    for (const record of found) record[FILE] = file;
    if (hashes.every(isNew) && aliases.every(isNew) && new Set(hashes).size === hashes.length) {
      if (aliases.length > 0) for (const record of found) takeAlias(record);
      for (const hash of hashes) this.#credits.set(hash, session);
      this.set(session, recordsOf(database, session).concat(found));
    } else this.#merge(agent, session, file, found, credits);
  }

  /** The slow path of `add`, for when some record is known already. `credits` holds the stored credits for `found`. */
  #merge(agent: string, session: number, file: number, found: PackedUsage[], credits: Map<number, number>): void {
    const database = this.#database;
    const lists = new Map<number, Map<string, PackedUsage>>();
    const listOf = (owner: number): Map<string, PackedUsage> => {
      const known =
        lists.get(owner) ?? new Map(recordsOf(this.#database, owner).map((record) => [record[KEY], record]));
      lists.set(owner, known);
      return known;
    };
    const isEarlier = this.#fileOrder();

    const creditOf = (hash: number): number | undefined => this.#credits.get(hash) ?? credits.get(hash);
    const storedAs = (key: string): PackedUsage | undefined => {
      const owner = creditOf(hashOf(agent, key));
      return owner === undefined ? undefined : listOf(owner).get(key);
    };

    for (const record of found) {
      const alias = takeAlias(record);
      const namesake = storedAs(record[KEY]);
      if (alias && !namesake && storedAs(alias)?.[AT] === record[AT]) record[KEY] = alias;
      else if (namesake && areDistinct(namesake, record)) {
        record[KEY] = `${record[KEY]} ${record[AT]}`;
        const hash = hashOf(agent, record[KEY]);
        const [owner] = database.query("SELECT session FROM credits WHERE hash = ?").values(hash).flat();
        if (owner) credits.set(hash, Number(owner));
      }
      const key = record[KEY];
      const hash = hashOf(agent, record[KEY]);
      const credited = creditOf(hash);
      const owner = credited ?? session;
      // Two keys can share a hash, so the key itself has the last word.
      const holder = listOf(owner).has(key) ? owner : session;
      const known = listOf(holder).get(key);
      if (!known && owner !== session && this.#isForgotten(owner)) continue;
      const best = known ? merged(known, record, isEarlier) : record;
      const heir = best[FILE] === file ? session : holder;
      listOf(heir).set(key, best);
      if (heir !== holder) listOf(holder).delete(key);
      if (heir !== credited) this.#credits.set(hash, heir);
    }
    for (const [owner, records] of lists) this.set(owner, [...records.values()]);
  }

  /** Call this before each commit. */
  flush(): void {
    const insert = this.#database.query("INSERT OR REPLACE INTO credits VALUES (?, ?)");
    for (const hash of Float64Array.from(this.#credits.keys()).sort()) insert.run(hash, this.#credits.get(hash) ?? 0);
    this.#credits.clear();
  }

  /** Sums every session anew, without what was credited from these files, which are about to be read again. */
  resum(files: Set<number>): void {
    for (const [session] of this.#database.query("SELECT session FROM requests").values() as [number][]) {
      this.set(
        session,
        recordsOf(this.#database, session).filter((record) => !files.has(record[FILE])),
      );
    }
  }

  #isForgotten(session: number): boolean {
    return this.#database.query("SELECT 1 FROM sessions WHERE id = ? AND hidden = 'forgotten'").get(session) !== null;
  }

  /** A resumed session repeats its first row's time too, so the file's own age breaks the tie. */
  #fileOrder(): (file: number, other: number) => boolean {
    const answers = new Map<number, boolean>();
    const query = this.#database.query(
      "SELECT 1 FROM files AS a, files AS b WHERE a.id = ? AND b.id = ? AND (a.started_at, a.born_at, a.session) < (b.started_at, b.born_at, b.session)",
    );
    return (file, other) => {
      if (!answers.has(other)) answers.set(other, query.get(file, other) !== null);
      return answers.get(other) ?? false;
    };
  }
}
