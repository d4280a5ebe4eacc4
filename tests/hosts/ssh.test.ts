import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { machineFor, printAtLogin } from "./machine";

const statesOf = async (sandbox, id) =>
  (await sandbox.events("state")).filter(({ session }) => session === id).map(({ state }) => state);

describeWith(["sshd", "ssh", "tcsh"], "a host behind a real sshd", () => {
  test("it is installed, answered and searched from here, and a cut link loses and doubles nothing", async () => {
    await using here = new Sandbox();
    await using there = await machineFor(here, "build", { shell: "tcsh", barePath: true });
    printAtLogin(there, "Welcome");
    await here.startDaemon();
    expect((await here.beckon("hosts", "add", "build")).stderr).toContain("Host key verification failed");
    there.trust();
    expect((await here.beckon("hosts", "add", "build")).stderr).toContain("--install");
    there.defer(() => there.beckon("stop"));
    expect((await here.json("hosts", "add", "build", "--install")).hosts).toMatchObject([
      { name: "build", status: "connected" },
    ]);

    const [agent, finished, gone] = ["a", "b", "c"].map((name) => new FakeAgent(there, name));
    agent.record(said("Find the walrus"), reply("m", 70));
    for (const one of [agent, finished, gone]) await one.prompt();
    const { decision } = await agent.hold("Bash", { command: "make deploy" });
    expect(await here.reaches(agent.id, "approval")).toMatchObject({
      host: "build",
      request: { summary: "make deploy" },
    });
    await until("the alert", async () => (await here.events("alert")).length === 1);
    expect((await here.beckon("status")).stdout).toContain("shop@build");
    await here.json("approve", "a");
    expect(await decision).toMatchObject({ behavior: "allow" });
    await here.reaches(agent.id, "working");
    expect((await (await here.api("/v1/sessions/a/conversation")).json()).entries[0].text).toBe("Find the walrus");
    expect((await here.json("search", "walrus", "--all-hosts")).results).toMatchObject([{ host: "build" }]);
    expect((await here.json("usage", "--all-hosts")).totals.output).toBe(70);
    expect((await here.json("review", "a")).prompts).toEqual(["Find the walrus"]);

    await there.setLink("down");
    await agent.hook("Stop");
    await agent.ask();
    await finished.hook("Stop");
    gone.child.kill();
    await gone.reaches("ended");
    expect(await here.reaches(gone.id, "unreachable")).toMatchObject({ can: [], activity: null });
    expect((await here.beckon("send", "b", "Hello")).stderr).toContain("build cannot be reached");
    await there.setLink("up");
    await here.reaches(gone.id, "ended");
    for (const { id } of [agent, finished, gone])
      expect((await statesOf(here, id)).filter((state) => state !== "unreachable")).toEqual(await statesOf(there, id));
    await until("the new request's alert", async () => (await here.events("alert")).length > 1);
    expect((await here.events("alert")).map(({ session }) => session)).toEqual([agent.id, agent.id]);
  }, 120_000);
});
