// History reads millions of rows, too many to validate by schema. These read one field, and never throw.

/** A JSON value of unknown shape, in which any field may be looked up. */
export type Loose = { readonly [field: string]: Loose | undefined };

export function loose(record: unknown): Loose {
  return (record ?? {}) as Loose;
}

/** Returns a plausible count of tokens, or else 0. */
export function count(value: unknown): number {
  const amount = typeof value === "string" ? Number(value) : value;
  return typeof amount === "number" && amount > 0 && amount < 1e12 ? Math.round(amount) : 0;
}

/** Returns a string that could be a name, an id or a path, or else undefined. */
export function word(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" && value.length <= 4096 ? value : undefined;
}

const EARLIEST = Date.UTC(2000, 0);
const LATEST = Date.UTC(2100, 0);

/** Returns a plausible time in milliseconds, from a number or a date string, or else undefined. */
export function moment(value: unknown): number | undefined {
  const at = typeof value === "number" ? Math.round(value) : Date.parse(word(value) ?? "");
  return at > EARLIEST && at < LATEST ? at : undefined;
}

export const UNKNOWN_MODEL = "unknown";

/** Returns the objects in a list, and none for any other value. */
export function itemsOf(list: unknown): Loose[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "object" && item !== null) : [];
}
