import type { SessionDiff } from "../../core/model/history";
import { reveal } from "../../core/text";
import { diffOfPast } from "../../history/diff";
import { findPast } from "../../history/past";
import { terminalColumns } from "../../system/tty";
import { fromItsHost } from "../host-history";
import { latestSession } from "../latest-session";
import { currentScreen, type JsonOption, paint, print, printJson, warn } from "../output";
import { withHistory } from "../with-history";

export async function run(name: string | undefined, options: JsonOption): Promise<void> {
  const query = name ?? (await latestSession());
  const result =
    (await fromItsHost<SessionDiff>(query, "diff")) ??
    (await diffOfPast(await withHistory(async (history) => findPast((await history.text()).database, query))));
  if (options.json) return printJson(result);
  const patch = result.files
    .map(({ diff }) => diff)
    .join("")
    .replace(/\n$/, "");
  if (patch === "") return warn("Nothing has changed since the session began.");
  const screen = currentScreen();
  const painted = (line: string): string => {
    if (line.startsWith("+")) return paint(line, "green", screen);
    if (line.startsWith("-")) return paint(line, "red", screen);
    return line;
  };
  // In a pipe, the output has to stay a patch that applies.
  print(terminalColumns() !== null ? reveal(patch).split("\n").map(painted).join("\n") : patch);
  if (result.truncated) warn(`That is only the start. For all of it, run: git diff ${result.base}`);
}
