import type { Entry } from "../../core/model/conversation";

/**
 * What a message in the user's place comes to without its agent's markup. It is a note if the model was not
 * prompted with it, or not by the user, and null if nothing of it is worth showing.
 */
export type Words = (Pick<Entry, "text"> & { role: "user" | "note" }) | null;

export function typed(text: string): Words {
  return text.trim() ? { role: "user", text: text.trim() } : null;
}

export function noted(text: string): Words {
  return { role: "note", text: text.trim() };
}

/** Empty unless the user prompted with it. */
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
