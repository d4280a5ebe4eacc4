import type { Question, RequestDetail } from "../../core/model/answer";
import type { Responder } from "../agent";
import { approvalResponder, sightOf } from "../shared/approval";
import { Dialog, digitOf, innerText, lastBox, squeezed, times } from "../shared/dialogs";
import { typing } from "./typing";

/** `expected` is what the dialog has to show: the whole command, or else a path or an address. */
export function approvalByKeys(detail: RequestDetail, expected: string): Responder {
  const responder = approvalResponder(detail, (lines) => {
    const box = typing.draftOn(lines) === null ? lastBox(lines, { tall: true }) : [];
    const yes = digitOf(box, /^Yes$/);
    if (detail.subject.kind !== "command")
      return { yes, sight: squeezed(box.join("")).includes(squeezed(expected)) ? "whole" : null };
    return {
      yes,
      sight: sightOf(expected, innerText(box), box.some((line) => line.startsWith("│ ╭")) ? null : "start"),
    };
  });
  return { ...responder, deniesAll: true };
}

export function questionByKeys(question: Question): Responder {
  return {
    byKeys: true,
    deniesAll: true,
    detail: () => ({ subject: { kind: "questions", questions: [question] }, notes: [], always: [] }),
    isOn: (lines) =>
      digitOf(lastBox(lines, { tall: true }), /^Yes$/) === null &&
      squeezed(lines.slice(-30).join("")).includes(squeezed(question.text)),
    async deliver({ answers }, keyboard) {
      const dialog = new Dialog(keyboard);
      const { text, options } = question;
      const [choice = ""] = answers?.[0] ?? [];
      const place = options.findIndex(({ label }) => label === choice);
      await dialog.press((lines) => {
        const shown = squeezed(lines.slice(-30).join(""));
        const untouched = options.length === 0 || shown.includes(`❯${squeezed(options[0]?.label ?? "")}`);
        if (typing.draftOn(lines) !== null || !shown.includes(squeezed(text)) || !untouched) return null;
        if (!answers) return ["Escape"];
        return place < 0 ? times("Down", options.length) : [...times("Down", place), "Enter"];
      });
      if (answers && place < 0) await dialog.type(choice);
    },
  };
}
