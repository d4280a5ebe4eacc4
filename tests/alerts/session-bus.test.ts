import { expect, test } from "bun:test";
import { run } from "../../src/system/run";
import { askBus } from "../../src/system/session-bus";
import { startBus } from "../harness/desktop";
import { Sandbox } from "../harness/sandbox";
import { describeLinux } from "../harness/tools";

const BUS_PROGRAMS = ["gdbus", "busctl", "dbus-send"];

describeLinux(["dbus-daemon", ...BUS_PROGRAMS], "the session bus", () => {
  test.each(BUS_PROGRAMS)("can be asked for texts and numbers where only %s is installed", async (program) => {
    await using sandbox = new Sandbox();
    await startBus(sandbox);
    const only = async (command) =>
      command[0] === program ? run(command, { env: sandbox.env, limitMs: 30_000 }) : { outcome: "missing" };
    const bus = "org.freedesktop.DBus";
    expect(await askBus(bus, "GetNameOwner", bus, only)).toEqual([bus]);
    expect(await askBus(bus, "ListNames", undefined, only)).toEqual([bus, expect.stringMatching(/^:1\.\d+$/)]);
    expect(await askBus(bus, "GetConnectionUnixUser", bus, only)).toEqual([String(process.getuid())]);
    expect(await askBus(bus, "GetNameOwner", "org.example.Absent", only)).toBeNull();
  });
});
