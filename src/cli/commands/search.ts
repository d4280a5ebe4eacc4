import { splitAtMatches } from "../../core/display/matches";
import type { Entry } from "../../core/model/conversation";
import type { SearchResult } from "../../core/model/history";
import { projectLabel } from "../../core/model/session";
import { oneLine, shellWord } from "../../core/text";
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
  const query = words.join(" ");
  const local = (): Promise<{ results: SearchResult[]; warnings?: string[] }> =>
    withHistory(async (history) => {
      const { database } = await history.text();
      if (!history.config.history.text)
        throw new Failure("unable", "Search needs stored text, and history.text is off in the settings.");
      const wanted = { ...filters, limit: Number(options.limit), role: ROLES[options.in ?? ""] };
      return { results: search(database, query, wanted), ...checkNames(history, database, filters) };
    });
  const replies = await acrossHosts(options, "search", { ...filters, q: query }, local);
  // A name is no mistake if it matches on any machine.
  const warningsByHost = replies.map(([, reply]) => reply.warnings);
  const warnings = warningsByHost.every(Boolean) ? warningsByHost[0] : undefined;
  for (const warning of warnings ?? []) warn(`Warning: ${warning}`);
  const results = replies
    .flatMap(([host, reply]) => reply.results.map((result) => ({ ...result, entry: result.entry ?? null, host })))
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
    .slice(0, Number(options.limit));
  if (options.json) printJson({ results, warnings });
  else print(results.map((result) => describe(result, query)).join("\n\n") || "Nothing matches.");
}

function describe(result: SearchResult & { host: string }, query: string): string {
  const { time, title, snippet, matches, resume, session, entry } = result;
  const screen = currentScreen();
  const marked = (text: string, style?: "blue"): string =>
    splitAtMatches(text, query)
      .map((part, index) =>
        index % 2 === 1 ? paint(part, "match", screen) : style ? paint(part, style, screen) : part,
      )
      .join("");
  const head = `${localTime(time)} · ${projectLabel(result)} · ${title}${matches > 1 ? ` · ${matches} matches` : ""}`;
  const show = `beckon show ${shellWord(session)}${entry ? ` --at ${entry}` : ""}`;
  return [
    marked(fit(head, screen.columns), "blue"),
    ...(entry === null && snippet === title ? [] : [`  ${marked(fit(snippet, screen.columns - 2))}`]),
    ...[show, resume ?? []].flat().map((command) => paint(`  ${oneLine(command)}`, "dim", screen)),
  ].join("\n");
}
