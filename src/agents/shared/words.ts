import type { Entry } from "../../core/model/conversation";

/**
 * A message in the user's place, without its agent's markup. Its role is `note` if the model was not prompted with it,
 * or not by the user. It is null if nothing of it is worth showing.
 */
export type Words = (Pick<Entry, "text"> & { role: "user" | "note" }) | null;

export function typed(text: string): Words {
  return text.trim() ? { role: "user", text: text.trim() } : null;
}

export function noted(text: string): Words {
  return { role: "note", text: text.trim() };
}

/** Returns the text if the user prompted with it, and otherwise an empty one. */
export function promptIn(words: Words): string {
  return words?.role === "user" ? words.text : "";
}

/** What stands between a tag and its closing one, or the end of a text that was cut short. */
export function inside(tag: string, text: string): string | undefined {
  return new RegExp(`<${tag}(?: [^>]*)?>(.*?)(?:</${tag}>|$)`, "s").exec(text)?.[1]?.trim();
}

/** Drops whole blocks from the start. A tag in the middle of a sentence, or one that is never closed, is the user's. */
export function afterBlocks(tags: string[], text: string): string {
  let rest = text.trimStart();
  for (;;) {
    const tag = /^<([\w-]+)[ >]/.exec(rest)?.[1];
    const end = tag && tags.includes(tag) ? rest.indexOf(`</${tag}>`) : -1;
    if (end < 0) return rest;
    rest = rest.slice(end + `</${tag}>`.length).trimStart();
  }
}
