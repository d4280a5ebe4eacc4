import type { LoggedEvent } from "../../core/model/event";
import type { Health } from "../../core/model/replies";
import { describeCall } from "../../core/model/session";
import { Client } from "../client";
import { clockTime, currentScreen, fit, type JsonOption, print, printJson, stateLabel } from "../output";
import { shortId } from "../table";

const RECENT = "50";

export async function run(options: JsonOption & { since?: string; follow?: boolean }): Promise<void> {
  const client = new Client();
  const show = options.json ? printJson : (event: LoggedEvent): void => print(eventLine(event));
  const { since, follow } = options;
  const { cursor } = await client.get<Health>("/health");
  const query = new URLSearchParams({ follow: "false", ...(since === undefined ? { last: RECENT } : { since }) });
  for await (const event of follow ? client.follow(Number(since ?? cursor)) : client.events(query)) show(event);
}

function detailOf({ action, notice, request }: LoggedEvent): string {
  if (action) return `${action.device}: ${action.name}: ${action.outcome}`;
  if (notice) return notice.text;
  return request ? describeCall(request) : "";
}

function eventLine(event: LoggedEvent): string {
  const { cursor, time, type, state, session, project } = event;
  const screen = currentScreen();
  const lead = `${String(cursor).padStart(5)}  ${clockTime(time)}  ${type}  ${stateLabel(state, screen)}  `;
  const text = [shortId(session), project, detailOf(event)].join(" ");
  return lead + fit(text, Math.max(20, screen.columns - Bun.stringWidth(lead)));
}
