// Agents read commands, file names and completions in a prompt. These functions keep a text from being any of those.
import type { Agent } from "../agents/agent";

/** Where an agent would take a pasted path for an image: at the end of a line, or before another path. */
const IMAGE_NAME = /\.(png|jpe?g|gif|webp)["']?(?=[ \t]*$| \/)/gim;

/**
 * Agents run a reply that starts with `!` or `/`, and quit on `exit`. They take the Enter after `\` for a new line, and
 * after `@name`, `$name` or `:name` for a completion.
 */
export function asPlainWords(text: string): string {
  const isCommand = /^[\s\p{Cf}]*[!/]|^(exit|quit|:w?q!?)$/iu.test(text);
  const ending = /\\$|([@$]|(^|\s):)\S*$/.test(text) ? " " : "";
  return (isCommand ? "\\" : "") + text.replace(IMAGE_NAME, "$&.") + ending;
}

/**
 * Escapes a prompt that one agent sends to another. A user may attach a file by naming it, but an agent may not, since the file would be
 * read with no request. A text of nothing but paths is taken for files that were dropped on the terminal.
 */
export function withoutMentions(text: string, agent: Agent | undefined): string {
  const words = agent?.escapeMentions?.(text) ?? text.replace(/(?<!\\)@/g, "\\@");
  const mayBePaths = /^["']?(\S*[/\\]|\S+\.\w+["']?(\s|$))/.test(words) || /^\S+$|^["']|\\ /.test(words);
  return mayBePaths && !/^\w+[.!?]?$/.test(words) ? `Message: ${words}` : words;
}
