import { requestText } from "../core/display/request-text";
import type { RequestDetail } from "../core/model/answer";
import type { Alert } from "../core/model/channels";
import { detailOf, LOOKS, projectLabel, type Session, type WaitState } from "../core/model/session";
import { oneLine, reveal, withoutControls } from "../core/text";

/** The one place that decides what leaves the machine. */
export function alertFor(id: string, session: Session, request: RequestDetail | null, details: boolean): Alert {
  const { agent, since, host } = session;
  const [state, project] = [session.state as WaitState, oneLine(session.project, 80)];
  const plain = {
    id,
    time: since,
    agent: oneLine(agent, 40),
    project,
    state,
    title: `${project} ${LOOKS[state].phrase}`,
  };
  if (!details) return plain;
  const words = request
    ? requestText({ ...request, always: [] })
    : (session.request ? reveal : withoutControls)(detailOf(session));
  const tool = request && session.request?.kind === "approval" ? `${reveal(session.request.tool ?? "")}\n` : "";
  return {
    ...plain,
    session: session.id,
    host,
    sessionTitle: oneLine(session.title, 80),
    text: (tool + words).toWellFormed(),
  };
}

/** What goes under the title. */
export function bodyOf({ agent, host = "local", sessionTitle, text }: Alert): string {
  return [[agent, host !== "local" && host, sessionTitle].filter(Boolean).join(" · "), text].filter(Boolean).join("\n");
}

export function statusText(sessions: Session[], details: boolean): string {
  const lines = sessions.map((session) => {
    const { state, agent, project, title } = session;
    return oneLine(
      `${LOOKS[state].glyph} ${details ? projectLabel(session) : project} ${LOOKS[state].phrase} (${agent})${details ? `: ${title}` : ""}`,
      120,
    );
  });
  return lines.join("\n") || "No sessions.";
}
