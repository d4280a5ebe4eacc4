import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const line = (sandbox, format) => sandbox.output([sandbox.binary, "status", "--format", format]);

async function askingAndWorking(sandbox) {
  await sandbox.startDaemon();
  const [asking, working] = ["a", "b"].map((name) => new FakeAgent(sandbox, name, { project: "<b>#(touch ran)" }));
  await working.prompt();
  await asking.ask();
  await asking.reaches("approval");
}

test("a status line says off while no daemon runs", async () => {
  await using sandbox = new Sandbox();
  expect(await line(sandbox, "{state}")).toBe("off");
});

test("a status line counts the sessions in each format", async () => {
  await using sandbox = new Sandbox();
  await askingAndWorking(sandbox);
  expect(await Promise.all(["line", "tmux", "{waiting}/{total}"].map((format) => line(sandbox, format)))).toEqual([
    "▲1 ●1",
    "#[fg=red]▲1#[default] #[fg=blue]●1#[default]",
    "1/2",
  ]);
});

test("waybar's tooltip escapes a project's markup", async () => {
  await using sandbox = new Sandbox();
  await askingAndWorking(sandbox);
  expect(JSON.parse(await line(sandbox, "waybar"))).toMatchObject({
    class: "approval",
    tooltip: expect.stringContaining("&lt;b&gt;"),
  });
});

test("status is coloured on a terminal, unless NO_COLOR is set", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "one").ask();
  await sandbox.reaches("claude:one", "approval");
  async function onTerminal(env) {
    let text = "";
    const terminal = { data: (_terminal, bytes) => (text += Buffer.from(bytes)) };
    Bun.spawn([sandbox.binary, "status"], { env: { ...sandbox.env, ...env }, terminal });
    return until("the table", () => text.includes("npm test") && text);
  }
  expect(await onTerminal({})).toContain("\x1b[31m▲ approval");
  expect(await onTerminal({ NO_COLOR: "1" })).not.toContain("\x1b");
});
