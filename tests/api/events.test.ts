import { expect, test } from "bun:test";
import { Client } from "../../src/cli/client";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";

test("the event stream resumes from Last-Event-ID, then goes on live", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await sandbox.beckon("snooze");
  await agent.finish();
  await agent.reaches("done");

  const stream = await sandbox.api("/v1/events?since=0", { headers: { "Last-Event-ID": "1" } });
  expect(stream.headers.get("Content-Type")).toBe("text/event-stream");
  await sandbox.api(`/v1/sessions/${agent.id}/seen`, { method: "POST" });
  let text = "";
  for await (const chunk of stream.body) {
    text += Buffer.from(chunk);
    if (text.includes("id: 3")) break;
  }
  expect(text).toMatch(/^: connected\n\nid: 2\ndata: {"cursor":2,.*"state":"done".*\n\nid: 3\ndata: .*"state":"idle"/);
});

test("a quiet stream stays open past the server's idle limit", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const next = new Client(sandbox.paths).events(new URLSearchParams({ since: "0" })).next();
  await Bun.sleep(13_000);
  await new FakeAgent(sandbox, "one").prompt();
  expect((await next).value).toMatchObject({
    type: "state",
    session: "claude:one",
    state: "working",
    previous: null,
  });
});
