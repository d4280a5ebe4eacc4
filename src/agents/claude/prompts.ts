import type { Details, Fact } from "../../core/state/signal";
import { clip } from "../../core/text";
import { PROMPT_LENGTH } from "../shared/facts";
import { wordsIn } from "./words";

const TEAMMATE_MESSAGE = /^(Another Claude session sent a message:)?\s*<teammate-message /;

/** The prompt is kept only as a fallback title, so Claude Code's own markup is dropped. */
export function turnStarted(prompt: string): Fact {
  const opening = prompt.slice(0, 5 * PROMPT_LENGTH);
  if (TEAMMATE_MESSAGE.test(opening)) return { kind: "turn-started", prompt: null, wakeUp: true };
  if (!isTaskNotification(prompt)) return { kind: "turn-started", prompt: wordsOf(prompt) || null };
  // The end of a command or a subagent is a result that the user waits for. A monitor's events just keep coming.
  return { kind: "turn-started", prompt: null, wakeUp: opening.includes("<summary>Monitor ") };
}

export function wordsOf(prompt: string): string {
  const words = wordsIn(prompt);
  // A `!` command starts a turn too, and may be all that a session has for a title.
  return words?.role === "user" || words?.text.startsWith("!") ? clip(words.text, PROMPT_LENGTH) : "";
}

function isTaskNotification(text: string): boolean {
  return text.trimStart().startsWith("<task-notification>");
}

/** A background task reports its end to the main thread as a prompt. */
export function finishedTask(text: string): Fact[] {
  const id = isTaskNotification(text) ? /<task-id>([\w-]+)<\/task-id>/.exec(text)?.[1] : undefined;
  return id ? [{ kind: "subagent-stopped", id }] : [];
}

/** `claude -p` and the SDKs have entry points `sdk-cli`, `sdk-ts` and `sdk-py`. */
export function isHeadless(entrypoint: string | undefined): boolean | undefined {
  return entrypoint?.startsWith("sdk-");
}

export function runBy(entrypoint: string | undefined): Details {
  return { headless: isHeadless(entrypoint), embedded: isHeadless(entrypoint) && entrypoint !== "sdk-cli" };
}
