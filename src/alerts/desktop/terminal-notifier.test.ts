import { expect, spyOn, test } from "bun:test";
import { readFileSync, statSync } from "node:fs";
import os from "node:os";
import { join } from "node:path";
import { ROOT, Sandbox } from "../../../tests/harness/sandbox";
import { until } from "../../../tests/harness/wait";
import { unpackHelper } from "./notifier-helper";
import { HelperNotifier } from "./terminal-notifier";

// node-notifier runs here for real, but the helper is a stand-in: this shows what is sent, not that macOS takes it.
test("a banner goes to the helper with a button, reports its click, and is withdrawn by its group", async () => {
  await using sandbox = new Sandbox();
  using _type = spyOn(os, "type").mockReturnValue("Darwin");
  using _release = spyOn(os, "release").mockReturnValue("24.0.0");
  const helper = sandbox.program("helper", `printf '%s|' "$@" >>'${sandbox.path("calls")}'; echo @ACTIONCLICKED`);
  const banners = new HelperNotifier(async () => helper);

  const banner = {
    id: "b1",
    title: "api needs approval",
    body: "-remove ALL\nFix it",
    sound: "Glass",
    blocking: true,
    buttons: ["mute"],
  };
  expect(await banners.obstacle()).toBeNull();
  sandbox.write("calls", "");
  await new Promise((onPress) => banners.show(banner, { onPress, onShown() {} }));
  expect(sandbox.read("calls")).toBe(
    '-title|"api needs approval"|-subtitle|"Fix it"|-message|"-remove ALL"|-sound|"Glass"|-group|"b1"|-timeout|"43200"|-action|Open|',
  );
  banners.withdraw("b1");
  await until("the withdrawal", () => sandbox.read("calls").endsWith('-remove|"b1"|'));
});

test("the embedded helper unpacks once, whole and executable, with Beckon's icon and name, and is signed anew", async () => {
  await using sandbox = new Sandbox();
  const codesign = sandbox.program("codesign", `echo "$@" >>'${sandbox.path("calls")}'`);
  const bundle = await unpackHelper(sandbox.home, codesign);
  const helper = join(bundle, "Contents/MacOS/terminal-notifier");
  const original =
    "node_modules/node-notifier/vendor/mac.noindex/terminal-notifier.app/Contents/MacOS/terminal-notifier";
  expect(readFileSync(helper).equals(readFileSync(join(ROOT, original)))).toBe(true);
  expect(statSync(helper).mode & 0o100).toBe(0o100);
  expect(readFileSync(join(helper, "../../Resources/Terminal.icns"))).toEqual(
    readFileSync(join(ROOT, "macos/Beckon.icns")),
  );
  const plist = sandbox.read(join(helper, "../../Info.plist"));
  expect(plist).toContain("<string>local.beckon.notifier</string>");
  expect(plist).toContain("<string>Beckon Notifier</string>");
  expect(plist).toContain("<key>NSUserNotificationAlertStyle</key><string>alert</string>");
  expect(await unpackHelper(sandbox.home, codesign)).toBe(bundle);
  expect(sandbox.read("calls")).toMatch(/^--force --sign - \S+\/terminal-notifier\.app\n$/);
});
