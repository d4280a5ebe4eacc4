import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";

test("status --group lists only that group's sessions", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  for (const name of ["a", "b"]) await new FakeAgent(sandbox, name).prompt();
  await sandbox.reaches("claude:b", "working");
  await sandbox.json("group", "b", "Release");
  expect((await sandbox.json("status", "--group", "Release")).sessions).toMatchObject([{ id: "claude:b" }]);
});

test("status and the menu show a pin and a group beside the title", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  for (const name of ["a", "b"]) await new FakeAgent(sandbox, name).prompt();
  await sandbox.reaches("claude:b", "working");
  await sandbox.json("group", "b", "Release");
  await sandbox.json("pin", "b");
  for (const text of [(await sandbox.beckon("status")).stdout, await (await sandbox.api("/v1/menu")).text()])
    expect(text).toContain("★ [Release] Fix");
});

test("pinning leaves the order of sessions alone, as its help says", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  for (const name of ["a", "b"])
    await sandbox.json("notify", "--agent", "job", "--session", name, "--state", "working");
  const listed = async () => (await sandbox.json("status")).sessions.map(({ id }) => id);
  const before = await listed();
  await sandbox.json("pin", before[1]);
  expect(await listed()).toEqual(before);
  expect((await sandbox.beckon("pin", "--help")).stdout).toContain("lists stay in attention order");
});
