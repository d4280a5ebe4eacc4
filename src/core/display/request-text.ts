import type { RequestDetail, Subject } from "../model/answer";
import { reveal } from "../text";

/** All of a request, as text that is safe on a terminal. */
export function requestText({ subject, notes, always }: RequestDetail, howToGrant = "--always grants"): string {
  const rules = always.map((rule) => `${howToGrant}: ${rule}`);
  return reveal([subjectText(subject), ...notes, ...rules].join("\n"));
}

function subjectText(subject: Subject): string {
  switch (subject.kind) {
    case "command":
      return subject.command;
    case "edit":
      return `${subject.path}\n${subject.diff}`;
    case "plan":
      return subject.markdown.trim();
    case "tool":
      return subject.input;
    case "questions":
      return subject.questions
        .flatMap(({ text, multiple, options }) => [
          multiple ? `${text} (any of these, with commas between)` : text,
          ...options.map(
            ({ label, description }, index) => `  ${index + 1}. ${label}${description && `: ${description}`}`,
          ),
        ])
        .join("\n");
  }
}
