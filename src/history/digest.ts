import type { ContextUse, PlanLimit, Spend } from "../core/model/usage";
import type { History } from ".";
import { dayOf } from "./filters";
import { spendOf } from "./past";
import { BUCKET_MS } from "./usage-buckets";

/** What the daemon needs of history, which it gets from a process of its own. */
export interface Digest {
  sessions: Record<string, { spend: Spend | null; context: ContextUse | null }>;
  limits: PlanLimit[];
  /** The cost so far of this day and this month. */
  day: [date: string, cost: number];
  month: [month: string, cost: number];
}

export async function digestOf(history: History, sessions: string[]): Promise<Digest> {
  const { database, limits } = await history.usage();
  const contextOf = database.query<{ context: string | null }, [string]>(
    "SELECT context FROM members WHERE member_key = ?",
  );
  const costSince = (day: number): number => {
    const start = new Date(new Date().getFullYear(), new Date().getMonth(), day).getTime();
    const query = database.query(
      "SELECT total(cost) FROM quarters JOIN members ON session = member WHERE quarter >= ? AND hidden IS NULL",
    );
    return Number(query.values(start / BUCKET_MS)[0]?.[0]);
  };
  const today = dayOf(Date.now());
  return {
    sessions: Object.fromEntries(
      sessions.map((id) => [
        id,
        { spend: spendOf(database, id), context: JSON.parse(contextOf.get(id)?.context ?? "null") },
      ]),
    ),
    limits: limits.get(),
    day: [today, costSince(new Date().getDate())],
    month: [today.slice(0, 7), costSince(1)],
  };
}
