// Answers dialogs by keys, for sessions run with `--no-daemon`. A session in the daemon is reached through its socket.
import type { Question } from "../../core/model/answer";
import type { Responder } from "../agent";
import { approvalResponder, sightOf } from "../shared/approval";
import { Dialog, digitOf, squeezed, times } from "../shared/dialogs";
import { typing } from "./typing";

function dialogFrom(lines: string[], heading: RegExp): string[] {
  const top = lines.findLastIndex((line) => heading.test(line));
  return top < 0 || typing.draftOn(lines.slice(top)) !== null ? [] : lines.slice(top);
}

export function commandByKeys(command: string): Responder {
  const responder = approvalResponder({ subject: { kind: "command", command }, notes: [], always: [] }, (lines) => {
    const dialog = dialogFrom(lines, /^ {2}Would you like to run the following command/);
    const text = /^ {2}\$ (.*)^[› ] 1\. /ms.exec(dialog.join("\n"))?.[1] ?? "";
    const head = text.replace(/\[… \d+ lines\].*\s*$/, "");
    const sight = sightOf(command, text, null) ?? sightOf(command, head, head === text ? null : "end");
    return { yes: digitOf(dialog, /^Yes, proceed/), sight };
  });
  return { ...responder, deniesAll: true };
}

function questionOn(lines: string[], text: string): string[] | null {
  const shown = dialogFrom(lines, /^ {2}Question \d+\/\d+/);
  return squeezed(shown.join("")).includes(squeezed(text)) ? shown : null;
}

export function questionsByKeys(questions: Question[]): Responder {
  return {
    byKeys: true,
    deniesAll: true,
    detail: () => ({ subject: { kind: "questions", questions }, notes: [], always: [] }),
    isOn: (lines) => questions.some(({ text }) => questionOn(lines, text)),
    async deliver({ answers }, keyboard) {
      const dialog = new Dialog(keyboard);
      for (const [index, { text, options }] of questions.entries()) {
        const [choice = ""] = answers?.[index] ?? [];
        const place = options.findIndex(({ label }) => label === choice);
        await dialog.press((lines) => {
          if (!questionOn(lines, text)?.some((line) => /^ *› 1\./.test(line))) return null;
          if (!answers) return ["Escape"];
          return place < 0 ? [...times("Down", options.length), "Tab"] : [...times("Down", place), "Enter"];
        });
        if (!answers) return;
        if (place < 0) await dialog.type(choice);
      }
    },
  };
}
