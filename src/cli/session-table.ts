import { sessionBadges } from "../core/display/badges";
import { detailOf, labelOf, projectLabel, type Session } from "../core/model/session";
import { shortDuration } from "../core/text";
import { fit, pad, paint, type Screen, stateLabel, stateWidth } from "./output";
import { idShortener } from "./short-ids";

const WIDEST_ID = 14;
const WIDEST_PROJECT = 16;
const NARROWEST_TEXT = 10;

/** Lays out the table of `beckon status`. Below each session's line come what it asks, does or said, and its badges. */
export function sessionTable(sessions: Session[], screen: Screen, now: number): string {
  const shortId = idShortener(sessions.map(({ id }) => id));
  const rows = sessions.map((session) => ({
    session,
    id: fit(shortId(session.id), WIDEST_ID),
    project: fit(projectLabel(session), session.host === "local" ? WIDEST_PROJECT : 2 * WIDEST_PROJECT),
  }));
  const width = stateWidth(sessions);
  const idWidth = Math.max("ID".length, ...rows.map(({ id }) => id.length));
  const projectWidth = Math.max("PROJECT".length, ...rows.map(({ project }) => Bun.stringWidth(project)));
  const lead = (state: string, age: string, id: string, project: string): string =>
    `${pad(state, width)}  ${age.padStart(3)}  ${pad(id, idWidth)}  ${pad(project, projectWidth)}  `;
  const indent = lead("", "", "", "");
  const textWidth = Math.max(NARROWEST_TEXT, screen.columns - indent.length);

  const lines = rows.flatMap(({ session, id, project }) => {
    const age = shortDuration(now - Date.parse(session.since));
    const mark = session.muted ? " (muted)" : "";
    const title = fit(labelOf(session), textWidth - mark.length) + mark;
    const detail = fit(detailOf(session), textWidth);
    const first = lead(stateLabel(session.state, screen), age, id, project) + title;
    const badges = fit(sessionBadges(session).join(" · "), textWidth);
    const more = [
      detail && (session.request ? detail : paint(detail, "dim", screen)),
      badges && paint(badges, "dim", screen),
    ];
    return [first, ...more.filter(Boolean).map((line) => indent + line)];
  });
  return [paint(`${lead("STATE", "FOR", "ID", "PROJECT")}SESSION`, "dim", screen), ...lines].join("\n");
}
