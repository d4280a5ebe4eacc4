import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Story } from "../../../tests/harness/signals";
import { rewind } from "./rewind";

const NOW = 1_800_000_000_000;
const HOUR = 3_600_000;

/** The numbers in a record that are not times. A mirror's times are by another machine's clock. */
const NOT_TIMES = [
  /^mirror\./,
  /^requestCount$/,
  /^(process|standby\.0|details\.client)\.pid$/,
  /^details\.spend\.(tokens|cost|unpricedTokens)$/,
  /^details\.(context|reportedContext)\.(tokens|window|percent)$/,
  /^details\.planLimits\.0\.(minutes|usedPercent)$/,
];

const core = join(import.meta.dir, "..");
const declarations = [...new Bun.Glob("{model,state}/*.ts").scanSync(core)]
  .filter((file) => !file.endsWith(".test.ts"))
  .map((file) => readFileSync(join(core, file), "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, ""))
  .join("\n");

/** Builds a value from the source of a type, with every field present and `NOW` for every number. */
function sampleOf(type) {
  const name = /^\w*/.exec(type)[0];
  if (/^(\w+|\{.*\})\[\]/s.test(type)) return [sampleOf(type.replace(/\[\][^\]}]*$/, ""))];
  if (type.startsWith("{")) {
    const fields = type.slice(1).matchAll(/(\w+)\??: ((?:\{[^}]*\}|[^;}])+)/g);
    return Object.fromEntries([...fields].map(([, field, fieldType]) => [field, sampleOf(fieldType.trim())]));
  }
  if (/\bnumber\b(?!\])/.test(type)) return NOW;
  const [, base, body] = declarations.match(`(?s:interface ${name}(?: extends (\\w+))? (\\{.*?\\n\\}))`) ?? [];
  if (body) return { ...(base && sampleOf(base)), ...sampleOf(body) };
  const [, alias] = declarations.match(`\\btype ${name} = ([^\\n]*);`) ?? [];
  if (alias?.includes(" & ")) return Object.assign({}, ...alias.split(" & ").map(sampleOf));
  return alias ? sampleOf(alias) : "";
}

function numbersIn(value, path = []) {
  if (typeof value === "number") return [{ path: path.join("."), value }];
  if (typeof value !== "object") return [];
  return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, [...path, key]));
}

test("every number that the record declares is either named in rewind or listed here as no time", () => {
  const record = sampleOf("SessionRecord");
  rewind(record, HOUR);
  const numbers = numbersIn(record);
  const expected = (path) => (NOT_TIMES.some((pattern) => pattern.test(path)) ? NOW : NOW - HOUR);
  expect(numbers.filter(({ path, value }) => value !== expected(path)).map(({ path }) => path)).toEqual([]);
  // The sample reaches nested, inherited, inline and optional fields.
  expect(numbers.map(({ path }) => path)).toEqual(
    expect.arrayContaining(["calls.0.request.openedAt", "wakeBy", "form.at", "details.queueSentAfter"]),
  );
});

test("a wait keeps its alert, and a time that was never set stays unset", () => {
  const story = new Story().after(NOW).hook("turn-started", { prompt: "Go" }).hook("turn-ended", { outcome: "done" });
  const endedAt = story.now;
  story.hook("announced", { wait: `done:${endedAt}`, verdict: "alert sent" }).hook("clock-set-back", { ms: HOUR });
  const wait = `done:${endedAt - HOUR}`;
  expect(story.tracked).toMatchObject({ wait, since: endedAt - HOUR, openedAt: 0, lastAnswerAt: 0, wakeBy: null });
  expect(story.tracked.announced).toContain(wait);
});

test("a request that a call and the dialog share is moved once", () => {
  const record = sampleOf("SessionRecord");
  record.dialog.request = record.calls[0].request;
  rewind(record, HOUR);
  expect(record.dialog.request.openedAt).toBe(NOW - HOUR);
});
