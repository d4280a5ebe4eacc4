import { afterAll, beforeAll, expect, test } from "bun:test";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";
import { withoutNetwork } from "../hosts/machine";
import { found } from "./sample-run";

// The conversation is on a host, so that each page also passes through the forwarding.
let here, there;
beforeAll(async () => {
  [here, there] = [new HistorySandbox(), new HistorySandbox()];
  // Entries share their times in pairs, so that a page can end between two of the same time.
  there.claude("a", ...Array.from({ length: 10 }, (_, index) => said(`p${index}`, 10 * Math.floor(index / 2))));
  const content = [{ type: "text", text: "A subagent's walrus" }];
  there.claude("a/subagents/agent-1", reply("m", 1, { seconds: 25, content, sessionId: "a", isSidechain: true }));
  withoutNetwork(here, { there });
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  await there.json("notify", "--agent", "claude", "--session", "a", "--state", "working");
  await here.json("hosts", "add", "there");
  await here.reaches("claude:a", "working");
}, 90_000);
afterAll(() => Promise.all([here, there].map((sandbox) => sandbox[Symbol.asyncDispose]())));

const get = async (query) => (await here.api(`/v1/history/claude:a?${query}`)).json();
/** Writes a page as its prompts, with dots on each side that has more. */
const drawn = ({ before, entries, after }) =>
  [before && "…", ...entries.map(({ text }) => text), after && "…"].filter(Boolean).join(" ");

test("with no query it is all there, and has no cursors", async () => {
  expect(await get("")).toMatchObject({ entries: { length: 10 }, before: null, after: null });
});

test("the cursors lead from the last page to the first, and back", async () => {
  const last = await get("limit=5");
  const middle = await get(`limit=2&before=${last.before}`);
  const first = await get(`limit=3&before=${middle.before}`);
  const rest = await get(`limit=7&after=${first.after}`);
  expect([last, middle, first, rest].map(drawn)).toEqual([
    "… p5 p6 p7 p8 p9",
    "… p3 p4 …",
    "p0 p1 p2 …",
    "… p3 p4 p5 p6 p7 p8 p9",
  ]);
});

test.each([
  ["p4", "… p3 p4 p5 …"],
  ["p0", "p0 p1 p2 …"],
  ["p9", "… p7 p8 p9"],
  ["walrus", "… p5 p6 p7 …"],
])("the page around %s is full", async (word, page) => {
  const [{ entry }] = await found(there, word);
  expect(drawn(await get(`limit=3&around=${entry}`))).toBe(page);
});

test("show prints a page, and the commands for those beside it", async () => {
  const [{ entry }] = await found(there, "p4");
  const { stdout, stderr } = await here.beckon("show", "claude:a", "--at", entry, "--limit", "1");
  expect(stdout.match(/^p\d$/gm)).toEqual(["p4"]);
  expect(stderr).toBe(
    `Earlier: beckon show claude:a --before ${entry}\nLater: beckon show claude:a --after ${entry}\n`,
  );
});

test.each([
  ["limit=0", "bad_request"],
  ["before=x", "bad_request"],
  ["before=1&after=2", "bad_request"],
  ["around=1", "not_found"],
])("%s is refused", async (query, code) => {
  expect((await get(query)).error.code).toBe(code);
});
