import { expect, test } from "bun:test";
import { appendFileSync, readdirSync, statSync } from "node:fs";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

test("logs prints the last lines", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  await sandbox.json("start");
  expect(await sandbox.json("logs", "-n", "1")).toEqual({
    time: expect.any(String),
    message: expect.stringContaining("is listening"),
  });
});

test("logs -f follows through the rotation that keeps the log bounded", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  await sandbox.json("start");
  sandbox.spawn([sandbox.binary, "logs", "-f"], { stdout: Bun.file(sandbox.path("out")) });
  await until("the follower", () => sandbox.read("out"));
  appendFileSync(sandbox.paths.log, `${"x".repeat(1_000_000)}\nlast before the rotation\n`);
  await sandbox.json("stop");
  await until("the line after the rotation", () => sandbox.read("out").includes("has stopped"));
  expect(sandbox.read("out").replace(/x{9,}/, "x")).toMatch(
    /^\S+ Beckon .* is listening .*\nx\nlast before the rotation\n\S+ Beckon has stopped\.\n$/,
  );
  expect(statSync(sandbox.paths.log).size).toBeLessThan(100);
  expect(
    readdirSync(sandbox.paths.home)
      .filter((name) => name.includes("log"))
      .sort(),
  ).toEqual(["daemon.log", "daemon.log.1"]);
});
