import { expect, test } from "bun:test";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { ClaudeCode, DIALOG, READY } from "../agents/claude/claude-code";
import { MADE_UP_KEY } from "../agents/installed";
import { buildEnvironment, newClone } from "../harness/clone";
import { BANNER_PROGRAMS, Desktop, X11_PROGRAMS } from "../harness/desktop";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

describeWith(["git", "tmux", "import", ...X11_PROGRAMS, ...BANNER_PROGRAMS], "the main job", () => {
  test("install, an agent asks in a hidden pane, one banner shows, and a click lands in that pane", async () => {
    await using sandbox = new Sandbox();
    const desktop = await Desktop.start(sandbox);
    await desktop.startNotifications();
    const tmux = new Tmux(sandbox);
    const claude = new ClaudeCode(sandbox, tmux);
    mkdirSync(sandbox.path(".claude"));

    const clone = await newClone(sandbox);
    sandbox.binary = sandbox.path(".beckon/bin/beckon");
    sandbox.defer(() => existsSync(sandbox.binary) && sandbox.beckon("stop"));
    const env = buildEnvironment(sandbox);
    const installed = await sandbox.output(["./install.sh"], { cwd: clone, env });
    expect(installed).toContain("Claude Code: added 13 hooks to ~/.claude/settings.json");
    expect(installed).toContain("No sessions");
    expect(installed).toContain("beckon uninstall");

    const shell = await tmux.open("new-session", "-s", "work", "-n", "editor", "sh");
    const terminal = await desktop.xterm([...tmux.command, "attach", "-t", "work"]);
    await claude.launch();
    await claude.shows(READY);
    const browser = await desktop.xterm(["sh", "-c", "echo Some other window is in front; sleep 600"], "70x14+250+230");

    const command = "touch approved.txt";
    claude.model.script("Make the file", [{ calls: [["Bash", { command }]] }, { text: "The file is there." }]);
    await claude.type("Make the file");
    await claude.press("Enter");
    await claude.shows(DIALOG);
    await until("the banner", () => desktop.bannersShowing());
    // This wait outlasts Claude Code's own late notification, which must not add a second banner.
    await Bun.sleep(7_000);
    await desktop.screenshot("main-job-banner");
    expect(await desktop.bannersShowing()).toBe(1);
    expect(Object.values(await tmux.shown())).toEqual([shell.id]);
    expect(await desktop.activeWindow()).toBe(browser.id);

    await desktop.clickBanner();
    await until("the pane to be selected", async () => Object.values(await tmux.shown()).includes(claude.pane.id));
    await until("the window to be raised", async () => (await desktop.activeWindow()) === terminal.id);
    await desktop.screenshot("main-job-landed");

    // The user answers with the keyboard, and watches the turn end: no second banner, and nothing left unseen.
    await desktop.xdotool("key", "1");
    const [{ id }] = await sandbox.sessions();
    await claude.shows(/The file is there\./);
    expect(await sandbox.reaches(id, "idle")).toMatchObject({ lastReply: "The file is there." });
    expect(existsSync(join(claude.project, "approved.txt"))).toBe(true);
    const banner = { app: "Beckon", title: "shop needs approval", body: expect.stringContaining(`Bash: ${command}`) };
    expect(await desktop.pastBanners()).toEqual([banner]);
    expect(await desktop.bannersShowing()).toBe(0);

    const leaks = await sandbox.run(["grep", "-rlF", "--exclude-dir=bin", MADE_UP_KEY, sandbox.paths.home]);
    expect(leaks).toMatchObject({ code: 1, stdout: "" });
  }, 240_000);
});
