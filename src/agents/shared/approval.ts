import type { Key } from "../../core/keyboard";
import type { RequestDetail } from "../../core/model/answer";
import type { Responder } from "../agent";
import { Dialog, squeezed } from "./dialogs";

/** How much of a request a dialog shows. It is null if the dialog is about something else. */
export type Sight = "whole" | "part" | null;

/** `cut` names the end of the command that the dialog has had to leave out, if any. */
export function sightOf(command: string, shown: string, cut: "start" | "end" | null): Sight {
  const all = squeezed(command);
  const seen = squeezed(shown);
  if (!seen) return null;
  if (!cut) return seen === all ? "whole" : null;
  return (cut === "start" ? all.endsWith(seen) : all.startsWith(seen)) ? "part" : null;
}

/**
 * Answers an approval by keys. Allowing needs all of the request on the screen. Denying harms nothing, so a part is
 * enough.
 */
export function approvalResponder(
  detail: RequestDetail,
  look: (lines: string[]) => { sight: Sight; yes: Key | null },
): Responder {
  const keysFor = (allow: boolean, lines: string[]): Key[] | null => {
    const { sight, yes } = look(lines);
    if (!yes || !sight) return null;
    if (!allow) return ["Escape"];
    return sight === "whole" ? [yes] : null;
  };
  return {
    byKeys: true,
    detail: () => detail,
    isOn: (lines) => keysFor(false, lines) !== null,
    deliver: ({ decision }, keyboard) => new Dialog(keyboard).press((lines) => keysFor(decision === "allow", lines)),
  };
}
