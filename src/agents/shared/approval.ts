import type { Key } from "../../core/keyboard";
import type { RequestDetail } from "../../core/model/answer";
import type { Responder } from "../agent";
import { Dialog, squeezed } from "./dialogs";

/** How much of a request a dialog shows. Null if it is about something else. */
export type Sight = "whole" | "part" | null;

/** `cut` names the end of the command that the dialog has had to leave out, if any. */
export function sightOf(command: string, shown: string, cut: "start" | "end" | null): Sight {
  const [all, seen] = [squeezed(command), squeezed(shown)];
  if (!seen) return null;
  if (!cut) return seen === all ? "whole" : null;
  return (cut === "start" ? all.endsWith(seen) : all.startsWith(seen)) ? "part" : null;
}

/** A yes needs all of the request on the screen. A no harms nothing, so the part that fits is enough. */
export function approvalResponder(
  detail: RequestDetail,
  look: (lines: string[]) => { sight: Sight; yes: Key | null },
): Responder {
  const keysFor = (allow: boolean, lines: string[]): Key[] | null => {
    const { sight, yes } = look(lines);
    if (!yes || !sight) return null;
    return allow ? (sight === "whole" ? [yes] : null) : ["Escape"];
  };
  return {
    byKeys: true,
    detail: () => detail,
    isOn: (lines) => keysFor(false, lines) !== null,
    deliver: ({ decision }, keyboard) => new Dialog(keyboard).press((lines) => keysFor(decision === "allow", lines)),
  };
}
