// History reads millions of rows, too many to validate by schema. These read one field, and never throw.

export type Loose = { readonly [field: string]: Loose | undefined };

export function loose(record: unknown): Loose {
  return (record ?? {}) as Loose;
}

export function count(value: unknown): number {
  const amount = typeof value === "string" ? Number(value) : value;
  return typeof amount === "number" && amount > 0 && amount < 1e12 ? Math.round(amount) : 0;
}

export function word(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" && value.length <= 4096 ? value : undefined;
}

const [EARLIEST, LATEST] = [Date.UTC(2000, 0), Date.UTC(2100, 0)];

export function moment(value: unknown): number | undefined {
  const at = typeof value === "number" ? Math.round(value) : Date.parse(word(value) ?? "");
  return at > EARLIEST && at < LATEST ? at : undefined;
}

export const UNKNOWN_MODEL = "unknown";

/** A list's objects. Anything else has none. */
export function itemsOf(list: unknown): Loose[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "object" && item !== null) : [];
}
