import { expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLIS } from "../agents/clis";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { crowd, started } from "../harness/sample-sessions";
import { ROOT, Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeAgents, describeWith } from "../harness/tools";
import { until } from "../harness/wait";

/** Runs `beckon top` in a small pane. Once it has quit, the pane shows the terminal's modes. */
async function openTop(sandbox, tmux = new Tmux(sandbox)) {
  const script = `echo Before; ${sandbox.binary} top; stty -a; sleep 60`;
  const pane = await tmux.open("new-session", "-s", "top", "-x", "80", "-y", "24", "sh", "-c", script);
  const press = (...keys) => tmux.run("send-keys", "-t", pane.id, ...keys);
  const shows = (pattern) =>
    until(
      async () => `${pattern}:\n${await tmux.screen(pane)}`,
      async () => pattern.test(await tmux.screen(pane)),
    );
  const screenshot = async (name) => {
    mkdirSync(join(ROOT, "dist/screenshots"), { recursive: true });
    writeFileSync(
      join(ROOT, `dist/screenshots/top-${name}.txt`),
      await tmux.run("capture-pane", "-p", "-e", "-t", pane.id),
    );
  };
  return { tmux, pane, press, shows, screenshot };
}

describeAgents(["tmux", "git"], "top, with a real agent", () => {
  test("it takes a real session from approval to reply to search, at two sizes", async () => {
    await using sandbox = new FleetSandbox();
    const { model, tmux } = await sandbox.install(CLIS[0]);
    await sandbox.startDaemon();
    model.script("Make the file", [{ calls: [CLIS[0].shell("touch approved")] }, { text: "Made it." }]);
    const { session } = await sandbox.json("new", "shop", "--name", "Maker", "--prompt", "Make the file");
    await sandbox.reaches(session, "approval");
    await crowd(sandbox, 14);
    const { pane, press, shows, screenshot } = await openTop(sandbox, tmux);

    await shows(
      /15 sessions.*STATE +FOR +PROJECT.*❯ ▲ approval [^\n]*Maker +Bash: touch approved.*Bash needs approval\ntouch approved.*q quit/s,
    );
    expect((await sandbox.json("explain", session)).session.terminal).toBe("tmux");
    await screenshot("small");
    await until("the approval", async () => {
      await press("a");
      await Bun.sleep(300);
      return !(await sandbox.sessions()).some(({ request }) => request);
    });
    await shows(/❯ ✔ done .*Maker.*Made it\./s);
    expect(await Bun.file(sandbox.path("shop/approved")).exists()).toBe(true);

    await tmux.run("resize-window", "-t", pane.id, "-x", "170", "-y", "40");
    await press("r", "Thank you", "Enter");
    await shows(/Nothing more to do\..*│/);
    await press("g");
    await shows(/^billing *$/m);
    await screenshot("large");
    await press("s", "approved", "Enter");
    await shows(/❯ 20\d\d-.*shop/);
    await press("/", "maker", "Enter");
    await shows(/❯ ✔ done .*Maker/);
  }, 120_000);
});

describeWith(["tmux"], "top", () => {
  test("a long request cannot be approved until it has been read to its end", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    await crowd(sandbox, 2);
    const { tmux, pane, press, shows } = await openTop(sandbox);
    await shows(/2 sessions/);
    await tmux.run("resize-window", "-t", pane.id, "-x", "170", "-y", "40");
    await shows(/│/);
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
  });

  test("it outlasts a restart of the daemon", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    await crowd(sandbox, 2);
    const { shows } = await openTop(sandbox);
    await shows(/2 sessions/);
    daemon.kill();
    await shows(/Beckon is not running/);
    await daemon.exited;
    await sandbox.startDaemon();
    await shows(/2 sessions/);
  });

  test("quitting, even by way of the help, restores the terminal", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    await crowd(sandbox, 2);
    const { tmux, pane, press, shows } = await openTop(sandbox);
    await shows(/2 sessions/);
    await press("?");
    await shows(/queue a prompt/);
    await press("x", "q");
    await shows(/Before\n.* icanon.* echo /s);
    expect(await tmux.run("display", "-p", "-t", pane.id, "#{alternate_on} #{cursor_flag} #{wrap_flag}")).toBe("0 1 1");
  });
});
