import { count } from "../../core/text";
import { type JsonOption, print, printJson } from "../output";
import { withHistory } from "../with-history";

export async function run(options: JsonOption): Promise<void> {
  const [sessions = 0, requests = 0] = await withHistory(async (history) => {
    const { database } = await history.usage({ rebuild: true });
    await history.text({ rebuild: true });
    return database.query("SELECT count(DISTINCT session), total(requests) FROM quarters").values()[0] as number[];
  });
  if (options.json) printJson({ sessions, requests });
  else print(`History holds ${count(requests, "request")} in ${count(sessions, "session")}.`);
}
