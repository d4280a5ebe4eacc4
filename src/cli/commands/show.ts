import { writeFileSync } from "node:fs";
import type { Entry } from "../../core/model/conversation";
import type { PastSession } from "../../core/model/history";
import { oneLine, withoutControls } from "../../core/text";
import { entriesOfPast, findPast, pastOf } from "../../history/past";
import { Failure } from "../../system/errors";
import { fromItsHost } from "../host-history";
import { type JsonOption, print, printJson } from "../output";
import { localTime } from "../table";
import { UsageError } from "../usage-error";
import { withHistory } from "../with-history";

const FOLLOW_MS = 1_000;

interface Stored {
  session: PastSession;
  entries: Entry[];
}

export async function run(query: string, options: JsonOption & { follow?: boolean; output?: string }): Promise<void> {
  if (options.output !== undefined && (options.follow || options.json))
    throw new UsageError("--output goes with neither --follow nor --json.");
  const write = (stored: Stored): void => {
    const whole = [headOf(stored.session), ...stored.entries.map(asMarkdown)].join("\n\n");
    if (options.output !== undefined) writeFileSync(options.output, `${whole}\n`);
    else if (options.json) printJson(stored);
    else print(whole);
  };
  const onHost = await fromItsHost<Stored>(query);
  if (onHost && options.follow) throw new UsageError("--follow works only for this machine's sessions.");
  if (onHost) return write(onHost);
  await withHistory(async (history) => {
    const { database } = await history.text();
    if (!history.config.history.text)
      throw new Failure("unable", "history.text is off in the settings, so no conversation is stored.");
    const row = findPast(database, query);
    let last = 0;
    const unseen = (): Entry[] =>
      entriesOfPast(database, row.id, last).flatMap(({ place, ...entry }) => {
        last = Math.max(last, place);
        return entry.aside ? [] : entry;
      });

    write({ session: pastOf(row), entries: unseen() });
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
