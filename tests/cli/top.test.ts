import { expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLIS } from "../agents/clis";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { crowd, started } from "../harness/sample-sessions";
import { ROOT } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";

describeAgents(["tmux", "git"], "top", () => {
  test("at two sizes it approves a real request, replies, searches, outlasts a restart and restores the terminal", async () => {
    await using sandbox = new FleetSandbox();
    const { model, tmux } = await sandbox.install(CLIS[0]);
    const daemon = await sandbox.startDaemon();
    model.script("Make the file", [{ calls: [CLIS[0].shell("touch approved")] }, { text: "Made it." }]);
    const { session } = await sandbox.json("new", "shop", "--name", "Maker", "--prompt", "Make the file");
    await sandbox.reaches(session, "approval");
    await crowd(sandbox, 14);
    const pane = await tmux.open(
      "new-session",
      "-s",
      "top",
      "-x",
      "80",
      "-y",
      "24",
      "sh",
      "-c",
      `echo Before; ${sandbox.binary} top; stty -a; sleep 60`,
    );
    const press = (...keys) => tmux.run("send-keys", "-t", pane.id, ...keys);
    const shows = (pattern) =>
      until(
        async () => `${pattern}:\n${await tmux.screen(pane)}`,
        async () => pattern.test(await tmux.screen(pane)),
      );
    const keep = async (name) => {
      mkdirSync(join(ROOT, "dist/screenshots"), { recursive: true });
      writeFileSync(
        join(ROOT, `dist/screenshots/top-${name}.txt`),
        await tmux.run("capture-pane", "-p", "-e", "-t", pane.id),
      );
    };

    await shows(/15 sessions.*❯ ▲ approval .*Maker.*Bash needs approval\ntouch approved.*q quit/s);
    await keep("small");
    await until("the approval", async () => {
      await press("a");
      await Bun.sleep(300);
      return !(await sandbox.sessions()).some(({ request }) => request);
    });
    await shows(/❯ ✔ done .*Maker.*Made it\./s);
    expect(await Bun.file(sandbox.path("shop/approved")).exists()).toBe(true);

    await tmux.run("resize-window", "-t", pane.id, "-x", "170", "-y", "40");
    await press("r", "Thank you", "Enter");
    await shows(/│ .*Nothing more to do\./);
    await press("g");
    await shows(/^billing +│/m);
    await keep("large");
    await press("s", "approved", "Enter");
    await shows(/❯ 20\d\d-.*shop/);
    await press("/", "lng", "Enter");

    const long = await started(sandbox, "long", "A long one");
    const { decision } = await long.hold("Bash", { command: `${"echo fine\n".repeat(50)}rm -r hidden` });
    await press("/", "C-u", "along", "Enter");
    await shows(/more lines: press space/);
    await press("a");
    await shows(/Read the whole request first/);
    await press("Space");
    await shows(/rm -r hidden/);
    await press("D", "Too long", "Enter");
    expect(await decision).toMatchObject({ behavior: "deny" });
    await shows(/Denied\./);

    daemon.kill();
    await shows(/Beckon is not running/);
    await daemon.exited;
    await sandbox.startDaemon();
    await shows(/16 sessions/);
    await press("?");
    await shows(/queue a prompt/);
    await press("x", "q");
    await shows(/Before\n.* icanon.* echo /s);
    expect(await tmux.run("display", "-p", "-t", pane.id, "#{alternate_on} #{cursor_flag} #{wrap_flag}")).toBe("0 1 1");
  }, 120_000);
});
