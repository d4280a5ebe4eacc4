import { expect, spyOn, test } from "bun:test";
import { Sandbox } from "../../../tests/harness/sandbox";
import * as programs from "../../system/run";
import { withJsonErrors } from "../errors";
import { historyRoutes } from "./history";

test.each([
  ["/history/nothing", 'exec BECKON "$@"', 404, "No session matches"],
  ["/history?since=never", 'exec BECKON "$@"', 400, "is not a date"],
  ["/history?limit=many", 'exec BECKON "$@"', 400, "--limit"],
  ["/history", "kill -9 $$", 500, "history broke off"],
])("%s is classed by its command's failure, whatever that warned of first", async (route, body, status, message) => {
  await using sandbox = new Sandbox();
  const warning = `echo "Skipped a file" >&2; export HOME=${sandbox.home}`;
  const program = sandbox.program("child", `${warning}; ${body.replace("BECKON", sandbox.binary)}`);
  const self = spyOn(programs, "selfCommand").mockReturnValue([program]);
  sandbox.defer(() => self.mockRestore());
  const reply = await withJsonErrors(historyRoutes({})).request(route);
  expect([reply.status, (await reply.json()).error.message]).toEqual([status, expect.stringContaining(message)]);
});
