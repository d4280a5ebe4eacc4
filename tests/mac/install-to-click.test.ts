import { expect, test } from "bun:test";
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "../../src/core/text";
import { ClaudeCode, DIALOG, READY } from "../agents/claude/claude-code";
import { Tmux } from "../harness/tmux";
import { until } from "../harness/wait";
import { MAC_MACHINE_PROGRAMS, MacMachine } from "./machine";
import { describeRig } from "./rig";

const COMMAND = "touch approved.txt";
/** This wait outlasts Claude Code's own late notification, which must not add a second alert. */
const LATE_NOTIFICATION_MS = 7_000;

/** A terminal app with tmux attached in its one tab. It is script(1) in a bundle, and `open -a` brings it to the front. */
async function openTerminal(machine, tmux) {
  const bundle = machine.path("Applications/Hyper.app");
  const program = join(bundle, "Contents/MacOS/Hyper");
  cpSync(Bun.which("script"), program);
  const attach = `stty cols 110 rows 40; exec ${[...tmux.command, "attach"].map(shellWord).join(" ")}`;
  const app = machine.spawn([program, "-qc", attach, "/dev/null"], { stdin: "pipe" });
  await until("tmux to attach", async () => Object.keys(await tmux.shown()).length > 0);
  machine.standIn("open", `[ "$*" = "-a ${bundle}" ] || refuse`);
  return { pid: app.pid, wasRaised: () => machine.calls().includes(`open -a ${bundle}`), keyboard: app.stdin };
}

/** Installs Beckon as a new user does, and has the real Claude Code ask for approval in a pane that is not on show. */
async function installAndAsk(machine) {
  const tmux = new Tmux(machine);
  const claude = new ClaudeCode(machine, tmux);
  mkdirSync(machine.path(".claude"));
  const installed = await machine.installsForMac();
  expect(installed).toContain("The menu bar app is ~/Applications/Beckon.app");
  expect(installed).toContain("Claude Code: added 13 hooks to ~/.claude/settings.json");
  await machine.running();
  await machine.mac.pillTurns("quiet");

  const shell = await tmux.open("new-session", "-s", "work", "sh");
  const terminal = await openTerminal(machine, tmux);
  await claude.launch();
  await claude.shows(READY);
  claude.model.script("Make the file", [{ calls: [["Bash", { command: COMMAND }]] }, { text: "The file is there." }]);
  await claude.type("Make the file");
  await claude.press("Enter");
  await claude.shows(DIALOG);
  await machine.mac.pillTurns("red");
  const shownPanes = async () => Object.values(await tmux.shown());
  expect(await shownPanes()).toEqual([shell.id]);
  return { claude, terminal, shownPanes };
}

const otherBanners = (machine) => machine.read(join(machine.tmp, "banners")).split("\n").filter(Boolean);

describeRig([...MAC_MACHINE_PROGRAMS, "tmux", "script"], "the main job, the Mac way", () => {
  test("the app shows one notification, its click lands in the pane, and the answer withdraws it", async () => {
    await using machine = new MacMachine();
    const { mac } = machine;
    const { claude, terminal, shownPanes } = await installAndAsk(machine);
    const { id } = await until("the notification", () => mac.showing()[0]);
    await Bun.sleep(LATE_NOTIFICATION_MS);
    expect(mac.delivered()).toMatchObject([{ title: "shop needs approval", body: expect.stringContaining(COMMAND) }]);

    await mac.click(id);
    await until("the pane to be selected", async () => (await shownPanes()).includes(claude.pane.id));
    await until("the terminal to be raised", terminal.wasRaised);
    await mac.bringToFront(terminal.pid);
    expect(await mac.menuOpened()).toBe(false);

    // The user answers with the keyboard and watches the turn end, so there is no second notification.
    terminal.keyboard.write("1");
    await claude.shows(/The file is there\./);
    const [session] = await machine.sessions();
    await machine.reaches(session.id, "idle");
    await mac.pillTurns("quiet");
    expect(existsSync(join(claude.project, "approved.txt"))).toBe(true);
    expect([mac.delivered().length, otherBanners(machine), machine.misuse()]).toEqual([1, [], ""]);

    // A click takes a notification away by itself, so the next request is answered without one.
    await mac.bringToFront(process.pid);
    claude.model.script("Once more", [{ calls: [["Bash", { command: "touch again.txt" }]] }, { text: "Done again." }]);
    await claude.type("Once more");
    await claude.press("Enter");
    const second = await until("the second request's notification", () => mac.showing()[0]);
    expect(second.body).toContain("touch again.txt");
    await mac.bringToFront(terminal.pid);
    await claude.takesKeysAt(DIALOG);
    terminal.keyboard.write("1");
    await claude.shows(/Done again\./);
    await until("the answer to withdraw it", () => mac.showing().length === 0);
  }, 240_000);

  test("with the app's notifications refused, the alert still arrives once", async () => {
    await using machine = new MacMachine({ settings: { permission: "denied" } });
    const { claude, shownPanes } = await installAndAsk(machine);
    await until("the alert", () => otherBanners(machine).length > 0);
    await Bun.sleep(LATE_NOTIFICATION_MS);
    expect(otherBanners(machine)).toEqual([
      expect.stringMatching(/^helper -title "shop needs approval".*approved\.txt/),
    ]);
    expect(machine.mac.delivered()).toEqual([]);
    const [finding] = await machine.findings("Notifications");
    expect(finding.detail).toMatch(/through the helper.*macOS does not allow its notifications/);

    machine.write(join(machine.tmp, "helper-click"), "@ACTIONCLICKED");
    await until("the pane to be selected", async () => (await shownPanes()).includes(claude.pane.id));
  }, 240_000);
});
