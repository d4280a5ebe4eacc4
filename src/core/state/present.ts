import { plainText } from "../display/plain-text";
import { type Mirror, requestIdUnder } from "../model/hosts";
import { type Ability, describeCall, type Session } from "../model/session";
import { count, oneLine, shellWord } from "../text";
import { isMuted, type Silence } from "./alerts";
import type { SessionRecord } from "./record";
import { responderTokenOf } from "./responders";
import { shownRequest } from "./shown-request";
import { runningSubagents } from "./subagents";
import { isScripted } from "./waits";

const TITLE_LENGTH = 80;

/** Turns the reducer's record into the `Session` that every surface shows. */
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
    title: titleOf(session),
    project,
    cwd: details.cwd ?? null,
    branch: details.branch ?? null,
    model: details.model ?? null,
    pid: (details.client ?? session.process)?.pid ?? null,
    terminal: details.terminalName ?? null,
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

function titleOf({ details, firstPrompt }: SessionRecord): string {
  if (details.alias) return details.alias;
  const fromAgent = details.name ?? details.title;
  return (fromAgent ?? oneLine(plainText(firstPrompt ?? ""), TITLE_LENGTH)) || "New session";
}

function presentMirror(record: SessionRecord, { host, session, reachable }: Mirror, silence: Silence): Session {
  const { id, agent, state, details } = record;
  const { request } = session;
  const lost = `${host} cannot be reached.`;
  return {
    ...session,
    id,
    agent,
    host,
    state,
    since: new Date(record.since).toISOString(),
    title: details.alias || session.title,
    terminal: session.terminal ?? null,
    request: request && { ...request, id: requestIdUnder(id, request.id) },
    muted: isMuted(record, silence),
    pinned: details.pinned ?? session.pinned,
    group: (details.group ?? session.group) || null,
    ...(!reachable && { request: null, activity: null, subagents: 0, can: [], cannot: { focus: lost, send: lost } }),
  };
}

function abilitiesOf(session: SessionRecord): Pick<Session, "can" | "cannot"> {
  const can: Ability[] = session.process ? ["focus"] : [];
  const cannot: Session["cannot"] = {};
  const shown = shownRequest(session);
  if (responderTokenOf(shown?.call)) can.push("answer");
  else if (shown) cannot.answer = "This request can be answered only in its terminal.";
  for (const ability of ["send", "interrupt"] as const) {
    const blocker = session.details.limits?.[ability];
    if (blocker === null) can.push(ability);
    else if (blocker) cannot[ability] = blocker;
  }
  return { can, cannot };
}

function activityOf(session: SessionRecord): string {
  if (session.declared) return session.declared.text ?? "Working";
  const subagents = runningSubagents(session).length;
  const doing = mainThreadActivity(session);
  // No agent reports whether its model is thinking or writing.
  if (subagents === 0) return doing ?? "Working";
  const running = `${count(subagents, "subagent")} running`;
  return doing ? `${running} · ${doing}` : running;
}

function mainThreadActivity({ calls }: SessionRecord): string | null {
  const own = calls.filter((call) => call.subagent === null);
  const call = own.findLast(({ startedAt, hookedAt }) => startedAt ?? hookedAt) ?? own[0];
  return call ? describeCall(call) : null;
}
