import { expect, test } from "bun:test";
import { describeCall, detailOf } from "../model/session";
import { oneLine } from "../text";
import { plainText } from "./plain-text";

test.each([
  ["## What I found\n\nThe test fails.", "What I found: The test fails."],
  ["# Only a **heading** #\n", "Only a heading"],
  ["Title\n=====\n\n---\n* * *\nText", "Title Text"],
  [
    "**bold**, *slanted*, _too_, ***both***, __very bold__ and ~~gone~~",
    "bold, slanted, too, both, very bold and gone",
  ],
  ["**Use *.ts** and **a *b* c**. *Done.*", "Use *.ts and a b c. Done."],
  ["这是**重点**内容", "这是重点内容"],
  [
    "See [the `mid_dle`](src/x.ts:42), ![a cat](c.png) and <https://a.example>",
    "See the mid_dle, a cat and https://a.example",
  ],
  ["[Rust](https://a.example/Rust_(language)) is", "Rust is"],
  ["Run `a **b** [c](d)` or `` ` ``", "Run a **b** [c](d) or `"],
  ["```sh\n# note\nrm *a*\n```\n**After**", "# note rm *a* After"],
  ["````\n```\n````", "```"],
  ["Steps:\n- one\n  * two\n- [x] three\n1. four", "Steps: • one • two • three 1. four"],
  ["> > **Quoted**", "Quoted"],
  ["| File | Lines |\n|:--|--:|\n| `a|b` | 1088 |", "• File, Lines • a|b, 1088"],
  ["\\*not slanted\\*", "*not slanted*"],
  ["because [the midd…", "because the midd…"],
  ["because [the middle](src/mi…", "because the middle…"],
  ["it is **very `imp…", "it is very imp…"],
  ["```ts\nconst cut = …", "const cut = …"],
])("%p reads %p", (markdown, text) => {
  expect(oneLine(plainText(markdown))).toBe(text);
});

test.each([
  "snake_case_name, _private and __init__.py",
  "a * b * c, 2*3*4 and 2**3 or 4**5",
  "*.ts and *.js, src/*.ts and lib/*.js, *.test.* too",
  "**/*.ts and src/**/a or lib/**/b",
  "f(*args, **kwargs)",
  "items[0](x) and [1, 2]",
  "#42 is -1 | 2 > 1",
  "Two\n\nparagraphs",
])("%p stays as it is", (text) => {
  expect(plainText(text)).toBe(text);
});

// A pattern that is not linear would take minutes over these.
test.each(["[", "[a](", "[a](b", "*a ", "**a ", " _a", " __a", "`a``", "~~a", "<http:", " ", "> ", "|", " #", "\n"])(
  "a long run of %p comes to an end",
  (piece) => {
    expect(plainText(`# a${piece.repeat(100_000)}b…`).at(-1)).toBe("…");
  },
);

test("a reply and a plan are previewed as plain text, and a command never is", () => {
  const summary = "# Tidy\n`rm` **all**";
  expect(detailOf({ state: "done", lastReply: summary })).toBe("Tidy:\nrm all");
  expect(describeCall({ kind: "approval", tool: "ExitPlanMode", summary })).toBe("Plan: Tidy: rm all");
  expect(describeCall({ kind: "approval", tool: "Bash", summary })).toBe("Bash: # Tidy ↵ `rm` **all**");
});
