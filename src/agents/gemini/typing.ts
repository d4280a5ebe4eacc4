import { join } from "node:path";
import * as v from "valibot";
import { keyAmong, keyNamed } from "../../core/key-names";
import type { Key } from "../../core/keyboard";
import type { Typing } from "../agent";
import { draftBetween, linesBelow } from "../shared/dialogs";
import { settingsIn } from "../shared/settings-file";

/** Gemini CLI draws the box with half blocks, or with plain rules where it draws no background. */
const RULE = /^[▄▀─]{10}/;
/** The placeholders are grey rather than dim, but they stand two columns further in than typed text. */
const HINT = /^( [>*]) {3}(Type your message or @path\/to\/file|Press '(Esc|i)' for (NORMAL|INSERT) mode\.)$/;

const Bindings = v.array(
  v.object({ command: v.string(), key: v.optional(v.string()), keys: v.optional(v.array(v.string()), []) }),
);

export const typing: Typing = {
  // Gemini CLI ignores an Enter that comes right behind a paste, and at a dialog takes that Enter for a yes.
  pauseMs: 200,
  whileWorking: false,
  draftOn(lines) {
    // Earlier prompts are drawn just as the input box is, so a dialog after one means that there is none.
    if (/^╰/m.test(linesBelow(lines, RULE))) return null;
    return draftBetween(
      lines.map((line) => line.replace(HINT, "$1")),
      RULE,
      /^ [>*]( |$)/,
    );
  },
  vimModeOn: (lines) =>
    linesBelow(lines, RULE).includes("[INSERT]") || lines.some((line) => HINT.exec(line)?.[3] === "Esc")
      ? "insert"
      : null,
  keysOf({ transcript = "" }) {
    const folder = /^(.+)\/tmp\/[^/]+\/chats\//.exec(transcript)?.[1];
    const file = folder && join(folder, "keybindings.json");
    const bindings = (file && settingsIn(file, Bindings)) || [];
    const keyFor = (wanted: string, usualName: string, usual: Key): Key | null => {
      let names = [usualName];
      for (const { command, key, keys } of bindings) {
        const named = key ? [key, ...keys] : keys;
        if (command === wanted) names.push(...named);
        if (command === `-${wanted}`) names = names.filter((name) => !named.map(keyNamed).includes(keyNamed(name)));
      }
      return keyAmong(names, usual);
    };
    return {
      file,
      submit: keyFor("input.submit", "enter", "Enter"),
      interrupt: ["Escape"],
      clear: keyFor("edit.clear", "ctrl+c", "C-c"),
    };
  },
};
