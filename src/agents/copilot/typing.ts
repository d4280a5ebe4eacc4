import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { unlessMissing } from "../../system/errors";
import type { Typing } from "../agent";
import { draftBetween, linesBelow } from "../shared/dialogs";

const RULE = /^─{10}/;

export const typing: Typing = {
  // Copilot CLI may lose an Enter that comes right behind a paste, and at a dialog takes that Enter for a yes.
  pauseMs: 300,
  whileWorking: false,
  draftOn: (lines) => draftBetween(lines, RULE, /^❯( |$)/),
  vimModeOn(lines) {
    const mode = /^ *-- (INSERT|NORMAL) --/m.exec(linesBelow(lines, RULE))?.[1];
    if (!mode) return null;
    return mode === "INSERT" ? "insert" : "normal";
  },
  several: {
    // `/new` leaves the old session open, and the sidebar turns between them. Each has a lock that names the process.
    mayShowAnother(id, { details, process }) {
      if (!details.configFolder) return true;
      const folder = join(details.configFolder, "session-state");
      const isHeld = (session: string): boolean => existsSync(join(folder, session, `inuse.${process?.pid}.lock`));
      return (
        !isHeld(id) || Boolean(unlessMissing(() => readdirSync(folder))?.some((other) => other !== id && isHeld(other)))
      );
    },
    // Copilot CLI shows the time of day after each prompt.
    lastPromptOn: (lines) =>
      lines
        .findLast((line) => line.startsWith(" ❯ "))
        ?.slice(3)
        .replace(/ +\d+:\d\d( ?[AP]M)?\W*$/, "") ?? null,
  },
  pastesOnlyInInsert: true,
  keysOf: () => ({ submit: "Enter", interrupt: ["Escape", "Escape"], clear: "C-c" }),
};
