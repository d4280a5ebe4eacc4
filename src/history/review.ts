import { AGENTS, agentNamed } from "../agents";
import { filesEditedBy } from "../agents/edits";
import { resolvePath } from "../core/folders";
import type { Entry } from "../core/model/conversation";
import type { Review } from "../core/model/history";
import { needsUser, type State } from "../core/model/session";
import { oneLine } from "../core/text";
import type { History } from ".";
import { entriesOfPast, findPast, pastOf, spendOf } from "./past";
import { stateIntervals } from "./state-intervals";

/** Any agent's name for the tool counts in every session, since an extension may give an agent another's tool. */
const SKILL_TOOLS = new Set(AGENTS.flatMap(({ history }) => history?.skillTool?.toLowerCase() ?? []));

export async function reviewOf(history: History, query: string): Promise<Review> {
  const { database } = await history.text();
  const session = findPast(database, query);
  const entries = entriesOfPast(database, session.id);
  const calls = entries.filter(({ role }) => role === "call");
  const failures = entries.filter(({ failed }) => failed);
  const failedCalls = new Set(failures.map(({ call }) => call));
  const byTool = [...Map.groupBy(calls, ({ tool }) => tool ?? "")].sort(([, a], [, b]) => b.length - a.length);

  const intervals = stateIntervals(history, "session = ?", session.key);
  const secondsIn = (holds: (state: State) => boolean): number =>
    Math.round(
      intervals.reduce((ms, { state, started_at, ended_at }) => ms + (holds(state) ? ended_at - started_at : 0), 0) /
        1000,
    );
  const times = (wanted: State): number | null =>
    intervals.length > 0 ? intervals.filter(({ state }) => state === wanted).length : null;
  return {
    ...pastOf(session),
    prompts: entries.filter(({ role }) => role === "user").map(({ text }) => oneLine(text, 200)),
    tools: Object.fromEntries(byTool.map(([tool, uses]) => [tool, uses.length])),
    skills: [...new Set(calls.filter(({ tool = "" }) => SKILL_TOOLS.has(tool.toLowerCase())).map(({ text }) => text))],
    files: [
      ...new Set(
        calls
          .filter(({ id }) => !failedCalls.has(id))
          .flatMap(({ tool = "", text }) => filesEditedBy(agentNamed(session.agent), tool, text))
          .map((path) => resolvePath(path, session.cwd)),
      ),
    ].sort(),
    failures: failures.map(({ call, text }) =>
      oneLine([calls.find(({ id }) => id === call)?.text, text].filter(Boolean).join(": "), 200),
    ),
    spend: spendOf((await history.usage()).database, session.key),
    approvals: times("approval"),
    questions: times("question"),
    ...(intervals.length > 0
      ? { workingSeconds: secondsIn((state) => state === "working"), waitingSeconds: secondsIn(needsUser) }
      : estimatedTimes(entries)),
  };
}

/** Without the daemon's intervals, the time before each prompt counts as waiting, and all the rest as working. */
function estimatedTimes(entries: Entry[]): Pick<Review, "workingSeconds" | "waitingSeconds"> {
  const timed = entries.filter(({ time }) => time);
  const gaps = timed
    .slice(1)
    .map(({ role, time }, index) => ({ role, ms: Date.parse(time ?? "") - Date.parse(timed[index]?.time ?? "") }));
  const seconds = (waiting: boolean): number =>
    Math.round(gaps.reduce((sum, { role, ms }) => sum + ((role === "user") === waiting ? ms : 0), 0) / 1000);
  return { workingSeconds: seconds(false), waitingSeconds: seconds(true) };
}
