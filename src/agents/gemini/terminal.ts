import type { Key } from "../../core/keyboard";
import type { Question, Subject } from "../../core/model/answer";
import type { Responder } from "../agent";
import { approvalResponder, sightOf } from "../shared/approval";
import { Dialog, digitOf, innerText, lastBox, squeezed, times } from "../shared/dialogs";
import { typing } from "./typing";

/** The box at the foot of the screen is a dialog only if no input box follows it. */
function dialogOn(lines: string[]): string[] {
  const after = lines.slice(lines.findLastIndex((line) => line.startsWith("╰")));
  return typing.draftOn(after) === null ? lastBox(lines) : [];
}

/** `expected` is what the dialog has to show: the whole command, or the file's name. */
export function approvalByKeys(subject: Subject, expected: string): Responder {
  return approvalResponder({ subject, notes: [], always: [] }, (lines) => {
    const box = dialogOn(lines);
    const yes = digitOf(box, /^Allow once$/);
    if (subject.kind !== "command") return { yes, sight: box[0]?.includes(expected) ? "whole" : null };
    const text = innerText(box);
    const tail = text.replace(/^│ │ \.\.\. .*hidden.*\n/, "");
    return { yes, sight: sightOf(expected, text, null) ?? sightOf(expected, tail, tail === text ? null : "start") };
  });
}

function asks(box: string[], text: string): boolean {
  return squeezed(box.join("")).includes(squeezed(text.replace(/[*`]/g, "")));
}

export function questionsByKeys(questions: Question[]): Responder {
  return {
    byKeys: true,
    detail: () => ({ subject: { kind: "questions", questions }, notes: [], always: [] }),
    isOn: (lines) => questions.some(({ text }) => asks(dialogOn(lines), text)),
    async deliver({ answers }, keyboard) {
      const dialog = new Dialog(keyboard);
      const pressAt = (text: string, keys: Key[]): Promise<void> =>
        dialog.press((lines) => {
          const box = dialogOn(lines);
          const untouched = !box.some((line) => /^│ ● +[2-9]\./.test(line));
          return untouched && asks(box, text) ? keys : null;
        });
      if (!answers) return pressAt(questions[0]?.text ?? "", ["Escape"]);
      for (const [index, question] of questions.entries()) {
        const { keys, own } = stepsFor(question, answers[index] ?? []);
        await pressAt(question.text, keys);
        if (own) await dialog.type(own);
      }
      if (questions.length > 1) await pressAt("Review your answers", ["Enter"]);
    },
  };
}

/**
 * Returns the keys for an answer, and any text of the user's own to type after them. Below the options the dialog has
 * "All of the above" (for a multiple choice), then the text field, then "Done".
 */
function stepsFor({ options, multiple }: Question, chosen: string[]): { keys: Key[]; own: string } {
  const labels = options.map(({ label }) => label);
  const own = chosen.filter((choice) => !labels.includes(choice)).join(", ");
  if (!multiple)
    return {
      own,
      keys: own ? times("Down", labels.length) : [...times("Down", labels.indexOf(chosen[0] ?? "")), "Enter"],
    };
  const ticks = labels.flatMap((label): Key[] => (chosen.includes(label) ? ["Enter", "Down"] : ["Down"]));
  const hasAllOption = labels.length > 1;
  const toField: Key[] = hasAllOption ? [...ticks, "Down"] : ticks;
  return { own, keys: own ? toField : [...toField, "Down", "Enter"] };
}
