import { relative } from "node:path";
import { describeSpend, longDuration, shortCount } from "../../core/display/badges";
import type { Review } from "../../core/model/history";
import { count, oneLine } from "../../core/text";
import { reviewOf } from "../../history/review";
import { fromItsHost } from "../host-history";
import { latestSession } from "../latest-session";
import { currentScreen, fit, type JsonOption, print, printJson } from "../output";
import { localTime } from "../table";
import { withHistory } from "../with-history";

const LISTED = 12;

export async function run(name: string | undefined, options: JsonOption): Promise<void> {
  const query = name ?? (await latestSession());
  const review =
    (await fromItsHost<Review>(query, "review")) ?? (await withHistory((history) => reviewOf(history, query)));
  if (options.json) return printJson(review);
  const { approvals, questions, spend, cwd } = review;
  const times = `${longDuration(review.workingSeconds * 1000)} working, ${longDuration(review.waitingSeconds * 1000)} waiting for you`;
  const toolUses = Object.entries(review.tools).map(([tool, uses]) => `${tool} ×${uses}`);
  const sections: [string, string[]][] = [
    ["Time", [approvals === null ? `${times} (estimated)` : times]],
    ["Cost", spend ? [`${describeSpend(spend)}, for ${shortCount(spend.tokens)} tokens`] : []],
    ["Asked", approvals === null ? [] : [`${count(approvals, "approval")}, ${count(questions ?? 0, "question")}`]],
    ["Prompts", review.prompts],
    ["Tools", toolUses.length > 0 ? [toolUses.join(", ")] : []],
    ["Skills", review.skills],
    ["Files", review.files.map((path) => (cwd && path.startsWith(`${cwd}/`) ? relative(cwd, path) : path))],
    ["Failures", review.failures],
  ];
  print(
    `${oneLine(review.title)}\n${oneLine(`${review.session} · ${review.project} · ${localTime(review.startedAt)}`)}\n`,
  );
  for (const [name, items] of sections) {
    const shown = items.length > LISTED ? [...items.slice(0, LISTED), `and ${items.length - LISTED} more`] : items;
    for (const [index, item] of shown.entries())
      print((index === 0 ? name : "").padEnd(10) + fit(item, currentScreen().columns - 10));
  }
}
