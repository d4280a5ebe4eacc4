// One agent's process can hold several conversations, and tells no hook when it turns from one to another.
// So before Beckon types, it checks that the screen shows the right one.
import { agentNamed } from "../agents";
import type { Typing } from "../agents/agent";
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { Failure } from "../system/errors";
import type { InputBox } from "./input-box";

/** The end of a reply is compared in pieces, because links and tables are not shown as they were written. */
const PIECE = /.{1,20}/gu;
const END_LENGTH = 200;

/** Throws unless the box on the screen is this very conversation's. */
export function requireInView({ other, draft, lines }: InputBox, { several }: Typing, session: SessionRecord): void {
  if (other) throw new Failure("elsewhere", `Its terminal shows ${other}, so nothing was typed.`);
  if (draft === null || !several?.mayShowAnother(ownId(session), session)) return;
  const entries = agentNamed(session.agent)?.conversation?.(ownId(session), session.details).entries ?? [];
  const start = entries.findLastIndex(({ role }) => role === "user");
  const reply = entries.slice(start + 1).findLast(({ role }) => role === "assistant");
  const last = { prompt: entries[start]?.text ?? session.turn?.prompt ?? "", reply: reply?.text ?? "" };
  if (showsExchange(lines, several.lastPromptOn(lines), last)) return;
  throw new Failure(
    "elsewhere",
    "Its terminal may have turned to another conversation, since it does not show this one's last words. Nothing was typed.",
  );
}

/** Whatever the screen shows of the last prompt and reply has to agree, and it has to show one of them. */
export function showsExchange(
  lines: string[],
  shownPrompt: string | null,
  last: { prompt: string; reply: string },
): boolean {
  if (shownPrompt !== null && !lettersOf(last.prompt).startsWith(lettersOf(shownPrompt))) return false;
  const pieces = lettersOf(last.reply).slice(-END_LENGTH).match(PIECE);
  if (!pieces) return shownPrompt !== null;
  const screen = lettersOf(lines.join(""));
  return pieces.filter((piece) => screen.includes(piece)).length >= pieces.length / 2;
}

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, "");
}
