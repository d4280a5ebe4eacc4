import { expect, test } from "bun:test";
import { Desktop, X11_PROGRAMS } from "../harness/desktop";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

describeWith([...X11_PROGRAMS, "import", "zbarimg"], "a real terminal", () => {
  test("shows a QR code that scans from its screen", async () => {
    await using sandbox = new Sandbox();
    const desktop = await Desktop.start(sandbox);
    await sandbox.startDaemon();
    await desktop.xterm(["sh", "-c", `${sandbox.binary} pair --lan; sleep 60`], "110x40+0+0");
    const scanned = async () =>
      sandbox.run(["zbarimg", "--quiet", "--raw", "--nodbus", await desktop.screenshot("pair")]);
    const link = await until("a code", async () => (await scanned()).stdout.trim());
    expect((await sandbox.post("/v1/pair", { code: link.split("#pair=")[1] })).status).toBe(200);
  });
});
