import { expect, test } from "bun:test";
import { Sandbox } from "../harness/sandbox";

test.each([
  ["GET", "/v1/nothing", undefined, 404, "not_found"],
  ["POST", "/v1/sessions/nobody/focus", undefined, 404, "not_found"],
  ["GET", "/v1/events?since=-1", undefined, 400, "bad_request"],
  ["POST", "/v1/snooze", "{", 400, "bad_request"],
  ["POST", "/v1/snooze", '{"seconds":"1"}', 400, "bad_request"],
])("%s %s with body %p is a JSON error", async (method, route, body, status, code) => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const reply = await sandbox.api(route, { method, body });
  expect([reply.status, await reply.json()]).toEqual([status, { error: { code, message: expect.any(String) } }]);
});
