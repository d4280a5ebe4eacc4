import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { NTFY, NTFY_TOKEN, startNtfy } from "./ntfy-server";
import { SERVICES } from "./services";

describeWith([NTFY], "the real ntfy", () => {
  test("takes a password with bare percent signs as it is typed, and as it is encoded", async () => {
    await using sandbox = new Sandbox();
    const password = "100%cafe é@%";
    const [{ address, messages }] = await Promise.all([startNtfy(sandbox, { password }), sandbox.startDaemon()]);
    for (const typed of [password, encodeURIComponent(password)])
      await sandbox.json("channels", "add", "ntfy", `http://ada:${typed}@${address}/made-up`);
    await sandbox.json("channels", "test");
    expect(await messages("made-up")).toMatchObject([0, 1].map(() => ({ title: "This is a test from Beckon" })));
  });

  test("gets an alert after one 403", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const service = new SERVICES.ntfy(sandbox);
    await service.add();
    service.faults = [403];
    await new FakeAgent(sandbox, "one").ask();
    await until("the alert", () => service.received.length > 0);
    expect(service.received).toMatchObject([{ title: "shop needs approval", priority: 5 }]);
    expect(service.tries).toHaveLength(2);
  });

  test("a second 403 is reported, and not tried again", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const service = new SERVICES.ntfy(sandbox);
    await service.add();
    await sandbox.json("channels", "remove", "ntfy");
    await sandbox.json("channels", "add", "ntfy", `${service.url}/closed`, "--token", NTFY_TOKEN);
    expect((await sandbox.beckon("channels", "test")).stdout).toContain("refused it (403)");
    expect(service.tries).toHaveLength(2);
  });

  test("past its rate limit, the refusal is taken as passing and the token is not blamed", async () => {
    await using sandbox = new Sandbox();
    const limits = { "visitor-request-limit-burst": 1, "visitor-request-limit-replenish": "1h" };
    const [{ url }] = await Promise.all([startNtfy(sandbox, limits), sandbox.startDaemon()]);
    await sandbox.json("channels", "add", "ntfy", `${url}/made-up`, "--token", NTFY_TOKEN);
    await sandbox.json("channels", "test");
    expect((await sandbox.beckon("channels", "test")).stdout).toContain("The service answered 429.");
  });
});
