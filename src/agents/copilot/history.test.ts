import { expect, test } from "bun:test";
import { history } from "./history";

const exit = (outputTokens) => ["session.shutdown", { modelMetrics: { mini: { usage: { outputTokens } } } }];
const request = (outputTokens) => ["session.usage_record", { usage: { model: "mini", outputTokens } }];

function outputs(rows) {
  const [spent, state] = [[], history.newState()];
  const found = { spent: ({ output }) => spent.push(output), context() {}, replied() {} };
  for (const [index, [type, data]] of rows.entries())
    history.readUsage(
      { type, data, id: `e${index}`, timestamp: "2026-09-22T10:00:00Z" },
      found,
      state,
      {},
      "events.jsonl",
    );
  return spent;
}

test.each([
  ["totals at each exit count by their growth", [exit(5), exit(5), exit(12)], [5, 7]],
  ["a total that dropped is all new", [exit(50), exit(7)], [50, 7]],
  ["an exit adds nothing to requests that had rows", [request(2), request(3), exit(5)], [2, 3]],
  ["versions may take turns in one file", [exit(5), request(2), exit(7), exit(10)], [5, 2, 3]],
])("%s", (_what, rows, expected) => {
  expect(outputs(rows)).toEqual(expected);
});
