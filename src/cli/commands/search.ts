import type { Entry } from "../../core/model/conversation";
import type { SearchResult } from "../../core/model/history";
import { projectLabel } from "../../core/model/session";
import { oneLine } from "../../core/text";
import type { Filters } from "../../history/filters";
import { search } from "../../history/search";
import { Failure } from "../../system/errors";
import { acrossHosts, type HostOptions } from "../across-hosts";
import { currentScreen, fit, type JsonOption, paint, print, printJson, warn } from "../output";
import { localTime } from "../table";
import { checkNames, filtersOf, withHistory } from "../with-history";

const ROLES: Record<string, Entry["role"]> = { prompts: "user", replies: "assistant", tools: "call" };

export async function run(
  words: string[],
  options: Filters & HostOptions & JsonOption & { limit: string; in?: string },
): Promise<void> {
  const filters = filtersOf(options);
  const local = (): Promise<{ results: SearchResult[]; warnings?: string[] }> =>
    withHistory(async (history) => {
      const { database } = await history.text();
      if (!history.config.history.text)
        throw new Failure("unable", "Search needs stored text, and history.text is off in the settings.");
      const wanted = { ...filters, limit: Number(options.limit), role: ROLES[options.in ?? ""] };
      return { results: search(database, words.join(" "), wanted), ...checkNames(history, database, filters) };
    });
  const replies = await acrossHosts(options, "search", { ...filters, q: words.join(" ") }, local);
  // A name is no mistake if it matches on any machine.
  const warningsByHost = replies.map(([, reply]) => reply.warnings);
  const warnings = warningsByHost.every(Boolean) ? warningsByHost[0] : undefined;
  for (const warning of warnings ?? []) warn(`Warning: ${warning}`);
  const results = replies
    .flatMap(([host, reply]) => reply.results.map((result) => ({ ...result, host })))
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
    .slice(0, Number(options.limit));
  if (options.json) printJson({ results, warnings });
  else print(results.map(describe).join("\n\n") || "Nothing matches.");
}

function describe({
  time,
  project,
  title,
  snippet,
  matches,
  resume,
  session,
  host,
}: SearchResult & { host: string }): string {
  const screen = currentScreen();
  const head = fit(
    `${localTime(time)} · ${projectLabel({ project, host })} · ${title}${matches > 1 ? ` · ${matches} matches` : ""}`,
    screen.columns,
  );
  return [
    paint(head, "blue", screen),
    `  ${fit(snippet, screen.columns - 2)}`,
    paint(`  ${oneLine(resume ?? session)}`, "dim", screen),
  ].join("\n");
}
