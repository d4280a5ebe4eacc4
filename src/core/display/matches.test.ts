import { expect, test } from "bun:test";
import { splitAtMatches, termsOf } from "./matches";

test("a query is words and phrases, and a lone quote is no error", () => {
  expect(termsOf('dark  "the mode" "open')).toEqual(["dark", "the mode", '"open']);
});

test.each([
  ["dark mode", "Add «Dark» «mode»s"],
  ["log login", "«login» and «log»s, but no blog"],
  ["in", "login «in» inside"],
  ["CAFE", "The «café» and the «cafe\u0301»"],
  ["re\u0301sume\u0301", "A «resume», a «Résumé», a «re\u0301sume\u0301»"],
  ["istanbul", "«İstanbul» again"],
  ["登录", "修复«登录»页面"],
  ["api", "调用«API»接口"],
  ["한글", "«한글»날"],
  ["かき", "がき «かき»"],
  ["ที่", "อยู่«ที่»ไหน"],
  ["c++", "«C»++ code"],
  ["$? .* ( \\ [ | ^ {", "echo «$?» «.*» a«(» «\\» «[» «|» «^» «{»"],
  ["src/a.ts", "«src/a.ts» srcxa.ts"],
  ['"opens again"', "It «opens,\nagain» and again opens"],
  ["👍", "😀 «👍» «👍🏽»"],
  ["fix", "🎉🎉 «fix»"],
  ["\ud83d", "😀"],
  ['" "', "no marks"],
  ["", "no marks"],
])("%p marks %p", (query, marked) => {
  const parts = splitAtMatches(marked.replace(/[«»]/g, ""), query);
  expect(parts.map((part, index) => (index % 2 ? `«${part}»` : part)).join("")).toBe(marked);
});
