import { describeLimit } from "../../core/display/badges";
import type { SessionList } from "../../core/model/replies";
import { isExpired } from "../../core/model/usage";
import { folded } from "../../core/text";
import { Client } from "../client";
import { currentScreen, type JsonOption, print, printJson, warn } from "../output";
import { sessionTable } from "../session-table";
import { statusLine } from "../status-line";

export async function run(options: JsonOption & { all?: boolean; group?: string; format?: string }): Promise<void> {
  const { all, group, format } = options;
  const listing = new Client()
    .get<SessionList>(all ? "/sessions?all=true" : "/sessions")
    .then((whole) => (group === undefined ? whole : inGroup(whole, group)));
  // A status bar has no place for an error.
  if (format !== undefined) return print(statusLine(format, (await listing.catch(() => null))?.sessions ?? null));
  const list = await listing;
  printStatus(list, options);
}

export function printStatus(list: SessionList, { json, group }: JsonOption & { group?: string } = {}): void {
  if (json) printJson(list);
  else if (list.sessions.length > 0) print(sessionTable(list.sessions, currentScreen(), Date.now()));
  else if (group === undefined)
    print("No sessions. Start an agent as usual and it appears here, or try `beckon demo`.");
  const limits = json ? [] : (list.limits ?? []).filter((limit) => !isExpired(limit, Date.now()));
  if (limits.length > 0) print(["", ...limits.map((limit) => describeLimit(limit, Date.now()))].join("\n"));
  for (const warning of list.warnings ?? []) warn(`Warning: ${warning}`);
}

async function inGroup(whole: SessionList, group: string): Promise<SessionList> {
  const sessions = whole.sessions.filter((session) => folded(session.group ?? "") === folded(group));
  if (sessions.length > 0) return { ...whole, sessions };
  // This loads only now, so that an ordinary `status` does not pay for it.
  const { nearestNames } = await import("../../system/nearest");
  const nearest = nearestNames(
    group,
    whole.sessions.flatMap((session) => session.group ?? []),
  );
  return {
    ...whole,
    sessions,
    warnings: [...(whole.warnings ?? []), `No session is in the group "${group}".${nearest}`],
  };
}
