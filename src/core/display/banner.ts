// The display folder words sessions for people, so that every surface says the same thing.
// This file builds a desktop banner, and buttons.ts chooses its buttons. badges.ts words cost, context and plan limits,
// and request-text.ts spells a request out in full.
import { byAttention, detailOf, LOOKS, needsUser, projectLabel, type Session } from "../model/session";
import type { AlertSettings } from "../state/alerts";
import { oneLine } from "../text";
import { type ButtonId, buttonsFor } from "./buttons";

export interface Banner {
  id: string;
  title: string;
  body: string;
  sound: boolean | string;
  /** An agent is blocked, so the banner should stay until it is dealt with. */
  blocking: boolean;
  /** Not every notifier can show these. A click on the banner itself goes to the session. */
  buttons: ButtonId[];
  sessions: string[];
}

/** Builds a banner that is not about a wait, and so has no sound and no buttons. */
export function plainBanner(id: string, title: string, body: string, sessions: string[] = []): Banner {
  const text = { title: oneLine(title), body: oneLine(body) };
  return { id, ...text, sound: false, blocking: false, buttons: [], sessions };
}

const BODY_LENGTH = 240;
const SUMMARY_LINES = 4;

/** One banner for one waiting session, or for a burst of them. */
export function bannerFor(id: string, waiting: Session[], settings: AlertSettings): Banner {
  const sessions = waiting.toSorted(byAttention);
  const [first] = sessions;
  const sound = first && needsUser(first.state) ? settings[first.state].sound : false;
  const common = { id, sound, blocking: Boolean(first?.request), sessions: sessions.map((session) => session.id) };
  if (first && sessions.length === 1) {
    const lines = [oneLine(detailOf(first), BODY_LENGTH), oneLine(first.title, 80)];
    const buttons = buttonsFor(first);
    return { ...common, buttons, title: headline(first), body: lines.filter(Boolean).join("\n") || first.agent };
  }
  const lines = sessions.slice(0, SUMMARY_LINES).map(headline);
  if (sessions.length > SUMMARY_LINES) lines.push(`and ${sessions.length - SUMMARY_LINES} more`);
  return { ...common, buttons: [], title: `${sessions.length} sessions need you`, body: lines.join("\n") };
}

function headline(session: Session): string {
  return `${oneLine(projectLabel(session), 40)} ${LOOKS[session.state].phrase}`;
}
