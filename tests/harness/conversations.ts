import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./sandbox";

/** A PNG of one pixel. */
export const DOT = {
  type: "image/png",
  data: "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==",
};
export const DOT_URL = `data:${DOT.type};base64,${DOT.data}`;

/** A unified diff's hunk, and the subject that it makes. */
export const HUNK = "@@ -19,3 +19,3 @@\n row 19\n-row 20\n+twenty\n row 21\n";
export const PLACED_EDIT = {
  kind: "edit",
  path: "/shop/list.txt",
  diff: " row 19\n-row 20\n+twenty\n row 21",
  starts: [{ old: 19, new: 19 }],
};
export const UNPLACED_EDIT = { kind: "edit", path: "/shop/list.txt", diff: "-row 20\n+twenty", starts: [null] };

/** The entries of a transcript with these rows, each with the `pictures` that its image ids lead to. */
export function entriesIn(agent, rows) {
  using folder = scratchFolder();
  const path = join(folder.path, "t.jsonl");
  writeFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  return entriesWithPictures(agent, { transcript: path, store: path });
}

export function entriesWithPictures(agent, details) {
  const { entries } = agent.conversation("s", details);
  if (JSON.stringify(entries).includes(DOT.data)) throw new Error("The page carries a picture's bytes.");
  return entries.map((entry) => ({ ...entry, pictures: entry.images?.map((id) => agent.image("s", details, id)) }));
}
