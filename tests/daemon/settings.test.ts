import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

test("the last good settings outlast a broken edit and a restart, even behind a symlink", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const warnings = async () => (await sandbox.json("status")).warnings;
  const broken = '{\n  "alerts": {\n    "done": { "enabled": nope }\n}}';
  symlinkSync(sandbox.write("dotfiles/beckon.jsonc", broken), sandbox.paths.config);
  expect(await until("a warning", warnings)).toEqual([expect.stringContaining("~/.beckon/config.jsonc, line 3")]);
  sandbox.write("dotfiles/beckon.jsonc", broken.replace("nope", "false"));
  await until("the warning to go", async () => !(await warnings()));
  sandbox.write("dotfiles/beckon.jsonc", broken);
  await until("the warning again", warnings);

  daemon.kill("SIGKILL");
  await daemon.exited;
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "one").finish();
  await until("the verdict", async () =>
    (await sandbox.beckon("explain", "one")).stdout.includes("done alerts are off"),
  );
  expect(await sandbox.events("alert")).toEqual([]);
});
