// Types into sessions run with `--no-daemon`. A session in the daemon is reached through its socket.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { keyAmong } from "../../core/key-names";
import { unlessMissing } from "../../system/errors";
import type { Typing } from "../agent";
import { draftBetween } from "../shared/dialogs";
import { settingsIn } from "../shared/settings-file";

const MARK = /^›( |$)/;

const Keys = v.optional(v.union([v.string(), v.array(v.string())]));
const Context = v.optional(v.object({ submit: Keys, interrupt_turn: Keys }), {});
const Config = v.object({ tui: v.object({ keymap: v.object({ global: Context, composer: Context, chat: Context }) }) });

/** Older versions draw no rules. Their box is the last marked line, then a gap, then a footer of up to three lines. */
function unruledDraft(lines: string[]): string | null {
  const top = lines.findLastIndex((line) => /^[›!]( |$)/.test(line));
  const [first = "", ...rest] = top < 0 ? [] : lines.slice(top).join("\n").trimEnd().split("\n");
  const gap = rest.lastIndexOf("");
  const isBox = gap >= 0 && rest.length - gap <= 4 && rest.every((line) => line === "" || line.startsWith("  "));
  return isBox && !/^› \d+\. /.test(first) ? [first.replace(MARK, ""), ...rest.slice(0, gap)].join("\n").trim() : null;
}

/**
 * Returns the screen from the input box's first line down. In a side conversation's split screen, that is both halves.
 */
function footOf(lines: string[]): string {
  const top = lines.findLastIndex((line) => /^[›!]|│[›!]/.test(line));
  return top < 0 ? "" : lines.slice(top).join("\n");
}

export const typing: Typing = {
  pauseMs: 200,
  whileWorking: false,
  draftOn: (lines) => draftBetween(lines, /^─{10}/, MARK) ?? unruledDraft(lines),
  isHint: (draft, lines) => draft === "Ask Codex to do anything" || footOf(lines).includes("? for shortcuts"),
  otherOn(lines, { subagents, openedAt }) {
    const foot = footOf(lines);
    if (/│[›!─]|\bSide from |^› Ask a follow-up question/.test(foot)) return "a side conversation";
    // Once there are subagents, the footer names the thread in view: "Main", or a subagent's nickname.
    const hasThreads = subagents.some(({ at }) => at >= openedAt);
    const isOther = foot.includes("Viewing sub-agent") || (hasThreads && !/\bMain\s+\[/.test(foot));
    return isOther && typing.draftOn(lines) !== null ? "a subagent" : null;
  },
  several: {
    // After `/new` or `/resume` no hook runs until the next prompt, but each thread takes a lock as it opens.
    mayShowAnother(id, { details, turn, subagents }) {
      if (!details.configFolder) return true;
      const folder = join(details.configFolder, "thread-writer-locks");
      const own = [id, ...subagents.map((subagent) => subagent.id)].map((thread) => `${thread}.lock`);
      const isNew = (name: string): boolean =>
        (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) > (turn?.startedAt ?? 0);
      return unlessMissing(() => readdirSync(folder))?.some((name) => !own.includes(name) && isNew(name)) ?? true;
    },
    lastPromptOn: (lines) =>
      lines
        .filter((line) => MARK.test(line))
        .at(-2)
        ?.replace(MARK, "") ?? null,
  },
  vimModeOn: (lines) => (/ {2}(INSERT|Vim: Insert)( ·|$)/m.test(footOf(lines)) ? "insert" : null),
  keysOf({ configFolder }) {
    const file = configFolder && join(configFolder, "config.toml");
    const { global, composer, chat } = (file && settingsIn(file, Config, Bun.TOML.parse)?.tui.keymap) || {};
    const interrupt = keyAmong([chat?.interrupt_turn ?? "esc"].flat(), "Escape");
    return {
      file,
      submit: keyAmong([composer?.submit ?? global?.submit ?? "enter"].flat(), "Enter"),
      interrupt: interrupt && [interrupt],
      clear: "C-c",
    };
  },
};
