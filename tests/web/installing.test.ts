import { expect, test } from "bun:test";
import { X509Certificate } from "node:crypto";
import { DESKTOP, openPage } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

describeWith(["chromium"], "the page as an app", () => {
  test("its first load is small, and with a trusted certificate it installs and opens offline", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { url } = await sandbox.json("pair");
    const key = new X509Certificate(sandbox.read(sandbox.paths.certificate)).publicKey.export({
      type: "spki",
      format: "der",
    });
    const args = [`--ignore-certificate-errors-spki-list=${Bun.SHA256.hash(key, "base64")}`];
    const { page, context } = await openPage(sandbox, url, { args, ignoreHTTPSErrors: false, ...DESKTOP });
    await page.getByText("No sessions").waitFor();

    const { installabilityErrors } = await (await context.newCDPSession(page)).send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
    const names = await page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname),
    );
    let bytes = 0;
    for (const path of new Set([
      "/",
      "/worker.js",
      "/icon.png",
      "/manifest.webmanifest",
      ...names.filter((name) => !name.startsWith("/v1")),
    ])) {
      bytes += (
        await (
          await new TlsClient(url).fetch(path, { decompress: false, headers: { "Accept-Encoding": "gzip" } })
        ).bytes()
      ).length;
    }
    console.log(`The page's first load is ${bytes} bytes, gzipped.`);
    expect(bytes).toBeWithin(10_000, 70_000);

    await until("the shell to be kept", () =>
      page.evaluate(
        async (paths) =>
          (await Promise.all(paths.map((path) => caches.match(path)))).every(Boolean) &&
          (await navigator.serviceWorker.ready) &&
          true,
        ["/", ...names.filter((name) => /\.(js|css|svg)$/.test(name))],
      ),
    );
    await sandbox.beckon("stop");
    await page.reload();
    await page.getByText(/^Offline\. Your computer/).waitFor();
  });
});
