import { expect, test } from "bun:test";
import { DRIVERS } from "../../src/channels/drivers";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { SERVICES } from "./services";

const LONG = `<!channel> @everyone \`\`\`\`**bold** a && b https://example.com/a.png ${'🎉"'.repeat(9_000)}`;

test("every kind is under contract", () => {
  expect([...new Set(Object.keys(SERVICES).map((name) => name.split(" ")[0]))]).toEqual(
    DRIVERS.map(({ name }) => name),
  );
});

function contract(name) {
  test.concurrent("outlasts 429, 500 and a hang, fits long text, reports a revoked token, and leaks none", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const [plain, detailed] = [0, 1].map(() => new SERVICES[name](sandbox));
    await plain.add();
    await detailed.add("--details");
    const agent = new FakeAgent(sandbox, "private-id", { project: "<!here>" });
    const receives = (service, amount) =>
      until(
        async () => (await sandbox.beckon("channels")).stdout,
        () => service.received.length === amount,
      );

    detailed.faults = [429, 500, "hang"];
    await agent.prompt("Private title");
    await agent.hold("Bash", { command: `private-command ${LONG}` });
    await receives(plain, 1);
    expect(detailed.received).toEqual([]);
    expect(JSON.stringify({ ...plain.received[0], session: name === "push" ? "" : plain.received[0].session })).toMatch(
      /^(?!.*private).*here.* needs approval/is,
    );
    await receives(detailed, 1);
    expect(JSON.stringify(detailed.received)).toContain("private-command");
    expect(JSON.stringify(detailed.received)).not.toContain("Approve");
    expect(detailed.effects ?? []).toEqual([]);
    expect(detailed.tries).toHaveLength(4);
    if (!detailed.ignoresRetryAfter) expect(detailed.tries[1] - detailed.tries[0]).toBeGreaterThanOrEqual(1_990);

    plain.faults = ["revoked"];
    const tested = await sandbox.beckon("channels", "test");
    expect([tested.code, tested.stdout]).toEqual([1, expect.stringMatching(/(revoked|exited with 1).*: sent/s)]);
    const shown = [
      tested,
      await sandbox.beckon("channels", "--json"),
      await sandbox.beckon("status"),
      await sandbox.beckon("doctor"),
    ];
    expect(JSON.stringify(shown)).not.toContain("made-up_TOKEN");
    expect(await sandbox.output(["grep", "-rl", "-D", "skip", "made-up_TOKEN", sandbox.paths.home, sandbox.tmp])).toBe(
      sandbox.paths.secrets,
    );
  }, 90_000);
}

for (const [name, { programs = [] }] of Object.entries(SERVICES)) describeWith(programs, name, () => contract(name));
