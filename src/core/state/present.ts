import { type Mirror, requestIdUnder } from "../model/hosts";
import { type Ability, describeCall, type Session } from "../model/session";
import { count, oneLine, shellWord } from "../text";
import { isMuted, type Silence } from "./alerts";
import type { SessionRecord } from "./record";
import { offerOf } from "./responders";
import { shownRequest } from "./shown-request";
import { runningSubagents } from "./subagents";
import { isScripted } from "./waits";

const TITLE_LENGTH = 80;

/** The public face of a tracked session. */
export function present(session: SessionRecord, silence: Silence): Session {
  if (session.mirror) return presentMirror(session, session.mirror, silence);
  const { details, state } = session;
  const live = state !== "ended";
  const project = details.project ?? session.agent;
  return {
    id: session.id,
    agent: session.agent,
    host: "local",
    state,
    since: new Date(session.since).toISOString(),
    title:
      details.alias ||
      (details.name ?? details.title ?? oneLine(session.firstPrompt ?? "", TITLE_LENGTH)) ||
      "New session",
    project,
    cwd: details.cwd ?? null,
    branch: details.branch ?? null,
    model: details.model ?? null,
    pid: (details.client ?? session.process)?.pid ?? null,
    request: live ? (shownRequest(session)?.request ?? null) : null,
    activity: state === "working" ? activityOf(session) : null,
    lastReply: session.lastReply,
    error: state === "error" ? (session.declared?.text ?? session.turn?.end?.text ?? null) : null,
    subagents: live ? runningSubagents(session).length : 0,
    headless: isScripted(session),
    muted: isMuted(session, silence),
    resume: details.resume?.map(shellWord).join(" ") ?? null,
    spend: details.spend ?? null,
    context: details.reportedContext ?? details.context ?? null,
    conflicts: (live && details.conflicts) || [],
    pinned: details.pinned ?? false,
    group: details.group || null,
    queued: details.queue?.length ?? 0,
    ...(live ? abilitiesOf(session) : { can: [], cannot: {} }),
  };
}

function presentMirror(tracked: SessionRecord, { host, session, reachable }: Mirror, silence: Silence): Session {
  const { id, agent, state, details } = tracked;
  const { request } = session;
  const lost = `${host} cannot be reached.`;
  return {
    ...session,
    id,
    agent,
    host,
    state,
    since: new Date(tracked.since).toISOString(),
    title: details.alias || session.title,
    request: request && { ...request, id: requestIdUnder(id, request.id) },
    muted: isMuted(tracked, silence),
    pinned: details.pinned ?? session.pinned,
    group: (details.group ?? session.group) || null,
    ...(!reachable && { request: null, activity: null, subagents: 0, can: [], cannot: { focus: lost, send: lost } }),
  };
}

function abilitiesOf(session: SessionRecord): Pick<Session, "can" | "cannot"> {
  const can: Ability[] = session.process ? ["focus"] : [];
  const cannot: Session["cannot"] = {};
  const shown = shownRequest(session);
  if (offerOf(shown?.call)) can.push("answer");
  else if (shown) cannot.answer = "This request can be answered only in its terminal.";
  for (const ability of ["send", "interrupt"] as const) {
    const limit = session.details.limits?.[ability];
    if (limit === null) can.push(ability);
    else if (limit) cannot[ability] = limit;
  }
  return { can, cannot };
}

function activityOf(session: SessionRecord): string {
  if (session.declared) return session.declared.text ?? "Working";
  const subagents = runningSubagents(session).length;
  const own = session.calls.filter((call) => call.subagent === null);
  const call = own.findLast(({ startedAt, hookedAt }) => startedAt ?? hookedAt) ?? own[0];
  const doing = call ? describeCall(call) : session.turn && !session.turn.end ? "Thinking" : null;
  if (subagents === 0) return doing ?? "Working";
  return [`${count(subagents, "subagent")} running`, ...(doing ? [doing] : [])].join(" · ");
}
