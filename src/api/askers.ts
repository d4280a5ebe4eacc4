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

/** Whether an agent asks, through `beckon mcp`, and not the user. */
export function isByAgent(context: Context): boolean {
  return context.req.header(BY_AGENT_HEADER) !== undefined;
}

/** A prompt as it goes to a session, by who wrote it. */
export function wordsFor(context: Context, session: SessionRecord | null, text: string): string {
  const agent = session?.mirror?.session.agent ?? session?.agent ?? "";
  return isByAgent(context) ? withoutMentions(checkedReply(text), agentNamed(agent)) : text;
}

export function recordAgentsActions(services: Services): MiddlewareHandler {
  return async (context, next) => {
    await next();
    if (context.req.method !== "POST" || !isByAgent(context)) return;
    const pid = Number(context.req.header(BY_AGENT_HEADER));
    const lineage = pid > 0 ? await services.machine.processes.lineage(pid).catch(() => []) : [];
    // A shared server runs many sessions, so it names none.
    const sender = lineage
      .flatMap((ancestor) => services.ledger.live().filter(({ process }) => process?.pid === ancestor.pid))
      .at(0);
    recordAction(context, sender && !sender.details.shared ? `MCP (${sender.id})` : "MCP", context.error, services);
  };
}

/** Every action of a device or an agent goes in the log and in the events. `source` says whose it is. */
export function recordAction(context: Context, source: string, error: unknown, { ledger }: Services): void {
  const [, , kind, encoded = "", verb] = context.req.path.split("/");
  const subject = URL.parse(`x:?s=${encoded}`)?.searchParams.get("s") ?? "";
  const name = context.get("action") ?? verb ?? kind ?? "";
  const outcome = error instanceof Failure ? error.code : error ? "failed" : context.res.ok ? "ok" : "not_found";
  const session = ledger.get(context.get("session") ?? (kind === "requests" ? sessionOfRequest(subject) : subject));
  log(`${source}: ${name} ${session && kind === "sessions" ? session.id : subject}: ${outcome}`, { always: true });
  if (!session && !isByAgent(context)) return;
  ledger.events.append({
    ...ledger.eventAbout(session, "action", Date.now()),
    action: { name, device: source, outcome },
  });
}
