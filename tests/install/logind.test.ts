import { expect, test } from "bun:test";
import { isDesktopUnattended } from "../../src/monitors/away";
import { Sandbox } from "../harness/sandbox";
import { describeLinux } from "../harness/tools";
import { realLogind, SYSTEMD_PROGRAMS } from "./real-systemd";

function awayIn(sandbox, env = {}) {
  async function run(command) {
    const result = await sandbox.run(command);
    return { ...result, outcome: result.code === 0 ? "ok" : "failed" };
  }
  return isDesktopUnattended({ presence: () => null, platform: "linux", run }, { ...sandbox.env, ...env });
}

describeLinux(SYSTEMD_PROGRAMS, "being away, by a real logind", () => {
  test.each(["Locked", "Idle"])("a desktop is away while its %s hint is set", async (hint) => {
    await using sandbox = new Sandbox();
    const logind = await realLogind(sandbox, { id: 7, type: "wayland" });
    for (const value of [false, true, false]) {
      await logind.setHint(hint, value);
      expect(await awayIn(sandbox)).toBe(value);
    }
  });

  test("a desktop that its seat does not show is away", async () => {
    await using sandbox = new Sandbox();
    const desktop = { type: "x11", seat: "seat0" };
    await realLogind(sandbox, { ...desktop, id: 7 }, { ...desktop, id: 8, uid: 65534, user: "nobody" });
    await sandbox.output(["loginctl", "activate", "7"]);
    expect(await awayIn(sandbox)).toBe(false);
    await sandbox.output(["loginctl", "activate", "8"]);
    expect(await awayIn(sandbox)).toBe(true);
  });

  test("a desktop that was started from a console is away once it is locked", async () => {
    await using sandbox = new Sandbox();
    const logind = await realLogind(sandbox, { id: 7, type: "tty" });
    expect([await awayIn(sandbox), await awayIn(sandbox, { DISPLAY: ":0" })]).toEqual([true, false]);
    await logind.setHint("Locked", true);
    expect(await awayIn(sandbox, { DISPLAY: ":0" })).toBe(true);
  });

  test("a display counts where logind knows no login, but not for a user who only lingers", async () => {
    await using sandbox = new Sandbox();
    const logind = await realLogind(sandbox);
    expect(await awayIn(sandbox, { DISPLAY: ":0" })).toBe(false);
    await logind.linger();
    expect(await awayIn(sandbox, { DISPLAY: ":0" })).toBe(true);
  });
});
