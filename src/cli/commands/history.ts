import { dollars } from "../../core/display/badges";
import { agentOf } from "../../core/model/session";
import type { Filters } from "../../history/filters";
import { idsOfPast, listPast, pastOf, spendOf } from "../../history/past";
import { type JsonOption, print, printJson, warn } from "../output";
import { idShortener } from "../short-ids";
import { localTime, table } from "../table";
import { checkNames, filtersOf, withHistory } from "../with-history";

export async function run(options: Filters & JsonOption & { limit: string }): Promise<void> {
  const filters = filtersOf(options);
  const { sessions, shortId, warnings } = await withHistory(async (history) => {
    const usage = await history.usage();
    const text = await history.text();
    const sessions = listPast(text.database, filters, Number(options.limit)).map((row) => ({
      ...pastOf(row),
      spend: spendOf(usage.database, row.key),
    }));
    return { sessions, shortId: idShortener(idsOfPast(text.database)), ...checkNames(history, text.database, filters) };
  });
  for (const warning of warnings ?? []) warn(`Warning: ${warning}`);
  if (options.json) return printJson({ sessions, warnings });
  const rows = sessions.map(({ lastAt, session, project, spend, title }) => [
    localTime(lastAt),
    shortId(session),
    agentOf(session),
    project.slice(0, 16),
    typeof spend?.cost === "number" ? dollars(spend.cost) : "",
    title,
  ]);
  print(
    rows.length > 0
      ? table(["LAST ACTIVE", "ID", "AGENT", "PROJECT", "COST", "SESSION"], rows, { right: [4] })
      : "No past session was found.",
  );
}
