import { dollars } from "../../core/display/badges";
import type { Filters } from "../../history/filters";
import { listPast, pastOf, spendOf } from "../../history/past";
import { type JsonOption, print, printJson, warn } from "../output";
import { localTime, shortId, table } from "../table";
import { checkNames, filtersOf, withHistory } from "../with-history";

export async function run(options: Filters & JsonOption & { limit: string }): Promise<void> {
  const filters = filtersOf(options);
  const { sessions, warnings } = await withHistory(async (history) => {
    const usage = await history.usage();
    const text = await history.text();
    const sessions = listPast(text.database, filters, Number(options.limit)).map((row) => ({
      ...pastOf(row),
      spend: spendOf(usage.database, row.key),
    }));
    return { sessions, ...checkNames(history, text.database, filters) };
  });
  for (const warning of warnings ?? []) warn(`Warning: ${warning}`);
  if (options.json) return printJson({ sessions, warnings });
  const rows = sessions.map(({ lastAt, session, project, spend, title }) => [
    localTime(lastAt),
    shortId(session),
    project.slice(0, 16),
    typeof spend?.cost === "number" ? dollars(spend.cost) : "",
    title,
  ]);
  print(
    rows.length > 0
      ? table(["LAST ACTIVE", "ID", "PROJECT", "COST", "SESSION"], rows, { right: [3] })
      : "No past session was found.",
  );
}
