import { requestText } from "../core/display/request-text";
import type { RequestDetail } from "../core/model/answer";
import type { Alert } from "../core/model/channels";
import { detailOf, LOOKS, projectLabel, type Session, type WaitState } from "../core/model/session";
import { oneLine, reveal, withoutControls } from "../core/text";

/** Builds what a channel is told. This is the one place that decides what leaves the machine. */
export function alertFor(id: string, session: Session, request: RequestDetail | null, details: boolean): Alert {
  const { agent, since, host } = session;
  const state = session.state as WaitState;
  const project = oneLine(session.project, 80);
  const plain = {
    id,
    time: since,
    agent: oneLine(agent, 40),
    project,
    state,
    title: `${project} ${LOOKS[state].phrase}`,
  };
  if (!details) return plain;
  return {
    ...plain,
    session: session.id,
    host,
    sessionTitle: oneLine(session.title, 80),
    text: alertText(session, request).toWellFormed(),
  };
}

function alertText(session: Session, request: RequestDetail | null): string {
  if (!request) return session.request ? reveal(detailOf(session)) : withoutControls(detailOf(session));
  const tool = session.request?.kind === "approval" ? `${reveal(session.request.tool ?? "")}\n` : "";
  return tool + requestText({ ...request, always: [] });
}

/** What goes under the title. */
export function bodyOf({ agent, host = "local", sessionTitle, text }: Alert): string {
  const heading = [agent, host !== "local" && host, sessionTitle].filter(Boolean).join(" · ");
  return [heading, text].filter(Boolean).join("\n");
}

export function statusText(sessions: Session[], details: boolean): string {
  const lines = sessions.map((session) => {
    const { state, agent, project, title } = session;
    const { glyph, phrase } = LOOKS[state];
    const line = `${glyph} ${details ? projectLabel(session) : project} ${phrase} (${agent})`;
    return oneLine(details ? `${line}: ${title}` : line, 120);
  });
  return lines.join("\n") || "No sessions.";
}
