import { LOOKS, needingUser, type Session } from "../../core/model/session";
import { count, oneLine } from "../../core/text";
import { PALETTE } from "./icons";
import type { Pill } from "./view";

/** Builds the pill, Beckon's item in the menu bar. `sessions` are in attention order. Muted ones never colour it. */
export function pillFor(sessions: Session[]): Pill {
  const waiting = needingUser(sessions);
  const [first] = waiting;
  if (first) {
    const { state, project } = first;
    const total = `${count(waiting.length, "session")} ${waiting.length === 1 ? "needs" : "need"} you`;
    const label = `Beckon: ${total}. ${oneLine(project, 40)} ${LOOKS[state].phrase}.`;
    return { state, icon: state, text: twoDigits(waiting.length), label, ...PALETTE[LOOKS[state].colour] };
  }
  const working = sessions.filter(({ state }) => state === "working").length;
  if (working === 0) return { state: "idle", icon: "idle", text: "", label: "Beckon: nothing needs you." };
  return {
    state: "working",
    icon: "working",
    text: twoDigits(working),
    label: `Beckon: nothing needs you. ${working} working.`,
  };
}

/** Beside a notch there is little room. */
function twoDigits(amount: number): string {
  return amount > 99 ? "99" : String(amount);
}
