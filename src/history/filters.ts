import { Failure } from "../system/errors";

export interface Filters {
  since?: string;
  until?: string;
  agent?: string;
  /** A name, or a folder and all under it. */
  project?: string;
}

/** Dates then follow that zone throughout the process. */
export function useTimezone(zone: string | undefined): string {
  if (zone === undefined) return process.env.TZ || "local";
  try {
    process.env.TZ = new Intl.DateTimeFormat("en", { timeZone: zone }).resolvedOptions().timeZone;
    if (/^[+-]/.test(process.env.TZ)) throw new RangeError();
    return zone;
  } catch {
    throw new Failure("bad_request", `"${zone}" is not a time zone. Use a name such as Europe/Paris or UTC.`);
  }
}

export function dayOf(at: number): string {
  const date = new Date(at);
  return `${date.getFullYear()}-${String(date.getMonth() + 1).padStart(2, "0")}-${String(date.getDate()).padStart(2, "0")}`;
}

/** The local midnight `later` days after a date. `7d` is the first of the last seven days. */
function midnightOf(text: string, later: number): number {
  const back =
    text === "today"
      ? 0
      : text === "yesterday"
        ? 1
        : /^[1-9]\d{0,4}d$/.test(text)
          ? Number.parseInt(text, 10) - 1
          : null;
  const now = new Date();
  if (back !== null) return new Date(now.getFullYear(), now.getMonth(), now.getDate() - back + later).getTime();
  const [, year = 0, month = 0, day = 0] = (/^(\d{4})-?(\d\d)-?(\d\d)$/.exec(text) ?? []).map(Number);
  if (new Date(year, month - 1, day).getMonth() !== month - 1) {
    throw new Failure("bad_request", `"${text}" is not a date. Use 2026-03-01, today, yesterday or 7d.`);
  }
  return new Date(year, month - 1, day + later).getTime();
}

/** Both dates are included. */
export function rangeOf({ since, until }: Filters): { from: number; to: number } {
  const [from, to] = [
    since === undefined ? 0 : midnightOf(since, 0),
    until === undefined ? Number.MAX_SAFE_INTEGER : midnightOf(until, 1),
  ];
  if (from >= to) throw new Failure("bad_request", "--since is after --until.");
  return { from, to };
}

/** An SQL condition on the `sessions` table, and its values. */
export function sessionFilter({ agent, project }: Filters): { where: string; values: Record<string, string | null> } {
  // SQLite cannot normalise accents, so each spelling is tried.
  const spellings = project === undefined ? null : [project, project.normalize("NFC"), project.normalize("NFD")];
  return {
    where: `hidden IS NULL AND ($agent IS NULL OR agent = $agent)
      AND ($spellings IS NULL OR EXISTS (SELECT 1 FROM json_each($spellings)
        WHERE project = value COLLATE NOCASE OR instr(cwd || '/', rtrim(value, '/') || '/') = 1))`,
    values: { agent: agent ?? null, spellings: spellings && JSON.stringify(spellings) },
  };
}
