import { describe, expect, test } from "bun:test";
import { existsSync, statSync } from "node:fs";
import { Sandbox } from "../harness/sandbox";
import { SERVICES } from "./services";

async function addWebhook(sandbox) {
  await sandbox.startDaemon();
  await new SERVICES.webhook(sandbox).add();
}

describe("with no keychain", () => {
  test("a channel's secret is in a private file, which goes with the last channel", async () => {
    await using sandbox = new Sandbox();
    await addWebhook(sandbox);
    expect(statSync(sandbox.paths.secrets).mode & 0o777).toBe(0o600);
    await sandbox.json("channels", "remove", "webhook");
    expect(existsSync(sandbox.paths.secrets)).toBe(false);
  });

  test("doctor warns that the secrets are in a file", async () => {
    await using sandbox = new Sandbox();
    await addWebhook(sandbox);
    expect((await sandbox.beckon("doctor")).stdout).toMatch(/! Keychain .*secrets\.json/s);
  });
});
