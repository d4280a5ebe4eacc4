// Handles HTTP requests that come from an agent or a paired device: an agent's prompts are restricted, and the actions
// of both are recorded.
import type { Context, MiddlewareHandler } from "hono";
import { sessionOfRequest } from "../actions/answer";
import { withoutMentions } from "../actions/plain-words";
import { checkedReply } from "../actions/send";
import { agentNamed } from "../agents";
import { BY_AGENT_HEADER } from "../core/model/routes";
import type { SessionRecord } from "../core/state/record";
import { Failure } from "../system/errors";
import { log } from "../system/log";
import type { Services } from "./services";

/** Whether the HTTP request comes from an agent, through `beckon mcp`, and not from the user. */
export function isByAgent(context: Context): boolean {
  return context.req.header(BY_AGENT_HEADER) !== undefined;
}

/** Returns the prompt to send to a session. The user's goes as it is, and an agent's loses its mentions. */
export function promptFor(context: Context, session: SessionRecord | null, text: string): string {
  const agent = session?.mirror?.session.agent ?? session?.agent ?? "";
  return isByAgent(context) ? withoutMentions(checkedReply(text), agentNamed(agent)) : text;
}

export function recordAgentsActions(services: Services): MiddlewareHandler {
  return async (context, next) => {
    await next();
    if (context.req.method !== "POST" || !isByAgent(context)) return;
    const sender = await sessionOfProcess(Number(context.req.header(BY_AGENT_HEADER)), services);
    recordAction(context, sender ? `MCP (${sender.id})` : "MCP", context.error, services);
  };
}

/** Finds the session that a process runs under. A shared server runs many sessions, so it identifies none. */
async function sessionOfProcess(pid: number, { machine, ledger }: Services): Promise<SessionRecord | null> {
  const lineage = pid > 0 ? await machine.processes.lineage(pid).catch(() => []) : [];
  const [nearest] = lineage.flatMap((ancestor) => ledger.live().filter(({ process }) => process?.pid === ancestor.pid));
  return nearest && !nearest.details.shared ? nearest : null;
}

/** Every action of a device or an agent goes in the log and in the events. `source` says whose it is. */
export function recordAction(context: Context, source: string, error: unknown, { ledger }: Services): void {
  // A path has the form /v1/KIND/SUBJECT/VERB, as in /v1/sessions/ID/focus.
  const [kind, encoded = "", verb] = context.req.path.split("/").slice(2);
  // Unlike `decodeURIComponent`, this way of decoding does not throw on a malformed escape.
  const subject = URL.parse(`x:?s=${encoded}`)?.searchParams.get("s") ?? "";
  const name = context.get("action") ?? verb ?? kind ?? "";
  const outcome = outcomeOf(context, error);
  const session = ledger.get(context.get("session") ?? (kind === "requests" ? sessionOfRequest(subject) : subject));
  log(`${source}: ${name} ${session && kind === "sessions" ? session.id : subject}: ${outcome}`, { always: true });
  if (!session && !isByAgent(context)) return;
  ledger.events.append({
    ...ledger.eventAbout(session, "action", Date.now()),
    action: { name, device: source, outcome },
  });
}

function outcomeOf(context: Context, error: unknown): string {
  if (error instanceof Failure) return error.code;
  if (error) return "failed";
  return context.res.ok ? "ok" : "not_found";
}
