const USUAL = new Set<unknown>([null, "", "standard", "default", "auto", "global", "not_available"]);

/**
 * Returns a tier as it is stored and priced, or undefined for the usual one. A value that is not a string is an unknown
 * tier.
 */
export function tierOf(field: string, value: unknown): string | undefined {
  if (value === undefined || value === "standard" || USUAL.has(value)) return undefined;
  const name = (typeof value === "string" ? value : JSON.stringify(value)).toLowerCase().slice(0, 60);
  return USUAL.has(name) ? undefined : `${field}=${name}`;
}
