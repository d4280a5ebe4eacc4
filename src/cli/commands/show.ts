import { writeFileSync } from "node:fs";
import type { Entry } from "../../core/model/conversation";
import type { PastConversation, PastSession } from "../../core/model/history";
import { oneLine, shellWord, withoutControls } from "../../core/text";
import { type PageRequest, pageOfPast } from "../../history/paging";
import { entriesOfPast, findPast, pastOf } from "../../history/past";
import { Failure } from "../../system/errors";
import { fromItsHost } from "../host-history";
import { latestSession } from "../latest-session";
import { type JsonOption, print, printJson, warn } from "../output";
import { localTime } from "../table";
import { UsageError } from "../usage-error";
import { withHistory } from "../with-history";

const FOLLOW_MS = 1_000;
const PAGE_LENGTH = 20;

type Paging = Partial<Record<"limit" | "at" | "before" | "after", string>>;

export async function run(
  name: string | undefined,
  options: JsonOption & Paging & { follow?: boolean; output?: string },
): Promise<void> {
  if (options.output !== undefined && (options.follow || options.json))
    throw new UsageError("--output goes with neither --follow nor --json.");
  const page = pageRequestOf(options);
  if (page && options.follow) throw new UsageError("--follow goes with none of --limit, --at, --before and --after.");
  const query = name ?? (await latestSession());
  const write = (stored: PastConversation): void => {
    if (options.json) printJson(stored);
    else writeMarkdown(stored, query, options.output);
  };
  const onHost = await fromItsHost<PastConversation>(query, undefined, page);
  if (onHost && options.follow) throw new UsageError("--follow works only for this machine's sessions.");
  // A daemon of an older release may still be running, and it sends no cursors.
  if (onHost) return write({ ...onHost, before: onHost.before ?? null, after: onHost.after ?? null });
  await withHistory(async (history) => {
    const { database } = await history.text();
    if (!history.config.history.text)
      throw new Failure("unable", "history.text is off in the settings, so no conversation is stored.");
    const row = findPast(database, query);
    if (page) return write({ session: pastOf(row), ...pageOfPast(database, row.id, page) });
    let last = 0;
    const unseen = (): Entry[] =>
      entriesOfPast(database, row.id, last).flatMap(({ place, ...entry }) => {
        last = Math.max(last, place);
        return entry.aside ? [] : entry;
      });

    write({ session: pastOf(row), entries: unseen(), before: null, after: null });
    while (options.follow) {
      await Bun.sleep(FOLLOW_MS);
      history.lookAgain();
      await history.text();
      for (const entry of unseen()) {
        if (options.json) printJson(entry);
        else print(`\n${asMarkdown(entry)}`);
      }
    }
  });
}

function pageRequestOf({ limit, at, before, after }: Paging): PageRequest | undefined {
  if (!(limit ?? at ?? before ?? after)) return undefined;
  const entry = (id: string | undefined): number | undefined => (id === undefined ? undefined : Number(id));
  return { limit: Number(limit ?? PAGE_LENGTH), around: entry(at), before: entry(before), after: entry(after) };
}

function writeMarkdown({ session, entries, before, after }: PastConversation, query: string, file?: string): void {
  const whole = [headOf(session), ...entries.map(asMarkdown)].join("\n\n");
  if (file === undefined) print(whole);
  else writeFileSync(file, `${whole}\n`);
  const command = `beckon show ${shellWord(query)}`;
  if (before !== null) warn(`Earlier: ${command} --before ${before}`);
  if (after !== null) warn(`Later: ${command} --after ${after}`);
}

function headOf({ title, session, project, startedAt }: PastSession): string {
  return `# ${oneLine(title)}\n\n${oneLine(`${session} · ${project} · ${localTime(startedAt)}`)}`;
}

/** The fence is longer than any run of backticks in the text. */
function fenced(text: string): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3));
  return `${fence}\n${text}\n${fence}`;
}

function asMarkdown({ role, tool, text: raw }: Entry): string {
  const text = withoutControls(raw).trim();
  if (role === "call") return `**${oneLine(tool ?? "")}**\n${fenced(text)}`;
  if (role === "result") return `Failed:\n${fenced(text)}`;
  if (role === "note") return `> ${oneLine(text)}`;
  return `## ${role === "user" ? "You" : "Agent"}\n\n${text}`;
}
