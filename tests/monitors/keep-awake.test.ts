import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

test("keepAwake holds the machine awake only while it is on and an agent works", async () => {
  await using sandbox = new Sandbox();
  sandbox.program(
    "caffeinate",
    `echo "$@" >>~/awake; trap 'echo released >>~/awake; kill $!; exit' TERM; sleep 600 & wait`,
  );
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  await agent.reaches("working");
  expect(sandbox.read("awake")).toBe("");
  sandbox.write(sandbox.paths.config, { keepAwake: true });
  await until("caffeinate", () => sandbox.read("awake"));
  await Bun.sleep(100);
  await agent.hook("Stop");
  await until("its release", () => sandbox.read("awake") === `-i -w ${daemon.pid}\nreleased\n`);
});
