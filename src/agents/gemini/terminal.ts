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

/** `sign` is what the dialog has to show: the whole command, or the file's name. */
export function approvalByKeys(subject: Subject, sign: string): Responder {
  return approvalResponder({ subject, notes: [], always: [] }, (lines) => {
    const box = dialogOn(lines);
    const yes = digitOf(box, /^Allow once$/);
    if (subject.kind !== "command") return { yes, sight: box[0]?.includes(sign) ? "whole" : null };
    const text = innerText(box);
    const tail = text.replace(/^│ │ \.\.\. .*hidden.*\n/, "");
    return { yes, sight: sightOf(sign, text, null) ?? sightOf(sign, tail, tail === text ? null : "start") };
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
      const at = (text: string, keys: Key[]): Promise<void> =>
        dialog.press((lines) => {
          const box = dialogOn(lines);
          const untouched = !box.some((line) => /^│ ● +[2-9]\./.test(line));
          return untouched && asks(box, text) ? keys : null;
        });
      if (!answers) return at(questions[0]?.text ?? "", ["Escape"]);
      for (const [index, question] of questions.entries()) {
        const { keys, own } = stepsFor(question, answers[index] ?? []);
        await at(question.text, keys);
        if (own) await dialog.type(own);
      }
      if (questions.length > 1) await at("Review your answers", ["Enter"]);
    },
  };
}

/** After the options come, for a multiple choice, "All of the above"; then the text field; then "Done". */
function stepsFor({ options, multiple }: Question, chosen: string[]): { keys: Key[]; own: string } {
  const labels = options.map(({ label }) => label);
  const own = chosen.filter((choice) => !labels.includes(choice)).join(", ");
  if (!multiple)
    return {
      own,
      keys: own ? times("Down", labels.length) : [...times("Down", labels.indexOf(chosen[0] ?? "")), "Enter"],
    };
  const ticks = labels.flatMap((label): Key[] => (chosen.includes(label) ? ["Enter", "Down"] : ["Down"]));
  const toField: Key[] = [...ticks, ...times("Down", Number(labels.length > 1))];
  return { own, keys: own ? toField : [...toField, "Down", "Enter"] };
}
