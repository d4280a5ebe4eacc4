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

function eventLine({ cursor, time, type, state, session, project, request, action, notice }: LoggedEvent): string {
  const screen = currentScreen();
  const lead = `${String(cursor).padStart(5)}  ${clockTime(time)}  ${type}  ${stateLabel(state, screen)}  `;
  const detail = action
    ? `${action.device}: ${action.name}: ${action.outcome}`
    : (notice?.text ?? (request && describeCall(request)));
  const text = [shortId(session), project, detail].join(" ");
  return lead + fit(text, Math.max(20, screen.columns - Bun.stringWidth(lead)));
}
