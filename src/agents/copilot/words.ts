import { afterBlocks, inside, typed, type Words } from "../shared/words";

const CONTEXT = ["skill-context", "system_notification", "system_reminder", "reminder", "current_datetime"];

/** The hook's payload has a skill's command in this form. */
const SKILL = /^The user explicitly invoked the "(\/[^"]+)" skill\./;

export function wordsIn(message: string): Words {
  const skill = SKILL.exec(message)?.[1];
  if (skill) return typed(`${skill} ${/^ARGUMENTS: (.*)/ms.exec(inside("skill-context", message) ?? "")?.[1] ?? ""}`);
  return typed(afterBlocks(CONTEXT, message));
}
