// The tools of `beckon mcp`. watching.ts has those that change no session, and control.ts those that `--control` adds.
// This file has what they share: common inputs, and replies that are cut to fit a model's context.
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { clip } from "../../core/text";

const LONGEST_TEXT = 2_000;
const PAGE_CHARACTERS = 30_000;

export const SESSION = z.string().describe("A session's id, the start of its id, its title or its project");
export const LIMIT = z.number().int().min(1).max(100).default(20);
export const PAGING = { offset: z.number().int().min(0).default(0), limit: LIMIT };

function asJson(value: unknown): string {
  return JSON.stringify(value, (_, field) => (typeof field === "string" ? clip(field, LONGEST_TEXT) : field));
}

export function result(value: object): CallToolResult {
  return { content: [{ type: "text", text: asJson(value) }] };
}

/** Returns the first items that fit in one reply: at most `limit`, and the very first whatever its size. */
export function fitting<Item>(items: Item[], limit: number): Item[] {
  let size = 0;
  return items.slice(0, limit).filter((item, index) => {
    size += asJson(item).length;
    return index === 0 || size <= PAGE_CHARACTERS;
  });
}

export function page(
  name: string,
  items: unknown[],
  { offset, limit }: { offset: number; limit: number },
  more: object = {},
): CallToolResult {
  const shown = fitting(items.slice(offset), limit);
  const next = offset + shown.length;
  return result({ [name]: shown, nextOffset: next < items.length ? next : null, ...more });
}
