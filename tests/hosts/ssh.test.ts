import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { DOT } from "../harness/conversations";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { machineFor, printAtLogin, runningMachineFor } from "./machine";

const AWKWARD = { shell: "tcsh", barePath: true };

const statesOf = async (sandbox, id) =>
  (await sandbox.events("state")).filter(({ session }) => session === id).map(({ state }) => state);
const alerted = async (sandbox) => (await sandbox.events("alert")).map(({ session }) => session);

/** Makes a machine called `build` that has no Beckon, and whose key `here` does not know yet. */
async function newMachine(here) {
  const there = await machineFor(here, "build", AWKWARD);
  printAtLogin(there, "Welcome");
  await here.startDaemon();
  return there;
}

/** Makes a machine called `build` that runs Beckon, and adds it as a host of `here`. */
async function connectedHost(here) {
  const there = await runningMachineFor(here, "build", AWKWARD);
  printAtLogin(there, "Welcome");
  await here.startDaemon();
  await here.json("hosts", "add", "build");
  return there;
}

/** Has an agent on the host ask for approval, and waits until that has alerted here. */
async function openRequest(here, there) {
  const agent = new FakeAgent(there, "a");
  await agent.prompt();
  const { id, decision } = await agent.hold("Bash", { command: "make deploy" });
  const mirror = await here.reaches(agent.id, "approval");
  await until("the alert", async () => (await here.events("alert")).length === 1);
  return { agent, mirror, id, decision };
}

describeWith(["sshd", "ssh", "tcsh"], "a host behind a real sshd", () => {
  test("a machine whose key is unknown is refused", async () => {
    await using here = new Sandbox();
    await using _there = await newMachine(here);
    expect((await here.beckon("hosts", "add", "build")).stderr).toContain("Host key verification failed");
  });

  test("a machine with no Beckon is refused with the advice to install it", async () => {
    await using here = new Sandbox();
    await using there = await newMachine(here);
    there.trust();
    expect((await here.beckon("hosts", "add", "build")).stderr).toContain("--install");
  });

  test("--install leaves a connected host whose agents are watched", async () => {
    await using here = new Sandbox();
    await using there = await newMachine(here);
    there.trust();
    there.defer(() => there.beckon("stop"));
    expect((await here.json("hosts", "add", "build", "--install")).hosts).toMatchObject([
      { name: "build", status: "connected" },
    ]);
    const { decision } = await openRequest(here, there);
    await here.json("approve", "a");
    expect(await decision).toMatchObject({ behavior: "allow" });
  });

  test("a request there is shown here with its host's name", async () => {
    await using here = new Sandbox();
    await using there = await connectedHost(here);
    const { mirror } = await openRequest(here, there);
    expect(mirror).toMatchObject({ host: "build", request: { summary: "make deploy" } });
    expect((await here.beckon("status")).stdout).toContain("shop@build");
  });

  test("a request there is approved from here", async () => {
    await using here = new Sandbox();
    await using there = await connectedHost(here);
    const { agent, decision } = await openRequest(here, there);
    await here.json("approve", "a");
    expect(await decision).toMatchObject({ behavior: "allow" });
    await here.reaches(agent.id, "working");
  });

  describe("its history", () => {
    const sandboxes = new AsyncDisposableStack();
    let agent;
    let here;
    beforeAll(async () => {
      here = sandboxes.use(new Sandbox());
      agent = new FakeAgent(sandboxes.use(await connectedHost(here)), "a");
      const picture = { type: "image", source: { media_type: DOT.type, data: DOT.data } };
      agent.record(said([{ type: "text", text: "Find the walrus" }, picture]), reply("m", 70));
      await agent.prompt();
      await here.reaches(agent.id, "working");
    }, 90_000);
    afterAll(() => sandboxes.disposeAsync(), 90_000);

    test("a conversation is read from here", async () => {
      expect((await (await here.api("/v1/sessions/a/conversation")).json()).entries[0].text).toBe("Find the walrus");
    });

    test("an image is read from here", async () => {
      const { entries } = await (await here.api("/v1/sessions/a/conversation")).json();
      expect(await (await here.api(`/v1/sessions/a/images/${entries[0].images[0]}`)).json()).toEqual(DOT);
    });

    test("an edit's line numbers arrive with its request", async () => {
      const { decision } = await agent.hold("Write", { file_path: `${agent.cwd}/new.txt`, content: "hi" });
      await here.reaches(agent.id, "approval");
      const detail = await until("its detail", async () => (await here.json("request", "a")).detail);
      expect(detail.subject.starts).toEqual([{ old: 1, new: 1 }]);
      await here.json("deny", "a");
      await decision;
    });

    test("search --all-hosts finds its prompts", async () => {
      expect((await here.json("search", "walrus", "--all-hosts")).results).toMatchObject([{ host: "build" }]);
    });

    test("usage --all-hosts counts its tokens", async () => {
      expect((await here.json("usage", "--all-hosts")).totals.output).toBe(70);
    });

    test("a session is reviewed from here", async () => {
      expect((await here.json("review", "a")).prompts).toEqual(["Find the walrus"]);
    });
  });

  // Beckon takes about 12 seconds to notice a cut, so these tests wait side by side.
  describe.concurrent("a cut connection", () => {
    test("no change of state or alert is lost or doubled", async () => {
      await using here = new Sandbox();
      await using there = await connectedHost(here);
      const [finished, gone] = ["b", "c"].map((name) => new FakeAgent(there, name));
      for (const one of [finished, gone]) await one.prompt();
      const { agent, decision } = await openRequest(here, there);
      await here.json("approve", "a");
      await decision;
      await here.reaches(agent.id, "working");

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
        expect((await statesOf(here, id)).filter((state) => state !== "unreachable")).toEqual(
          await statesOf(there, id),
        );
      await until("the new request's alert", async () => (await here.events("alert")).length > 1);
      expect(await alerted(here)).toEqual([agent.id, agent.id]);
    }, 120_000);

    test("a request that was open throughout can be approved afterwards, and does not alert again", async () => {
      await using here = new Sandbox();
      await using there = await connectedHost(here);
      const { agent, id, decision } = await openRequest(here, there);
      await there.setLink("down");
      await here.reaches(agent.id, "unreachable");
      expect(await here.beckon("approve", "a")).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("is unreachable"),
      });
      expect(await agent.session()).toMatchObject({ state: "approval", request: { id } });

      await there.setLink("up");
      const { request } = await here.reaches(agent.id, "approval");
      expect(request.id).toBe(id);
      // This later alert shows that a repeat of the first has had its chance to come.
      const later = new FakeAgent(there, "later");
      await later.ask();
      await until("the later alert", async () => (await alerted(here)).includes(later.id));
      expect(await alerted(here)).toEqual([agent.id, later.id]);
      await here.json("approve", "a");
      expect(await decision).toMatchObject({ behavior: "allow" });
    }, 120_000);

    test("a request that was answered there meanwhile is settled here", async () => {
      await using here = new Sandbox();
      await using there = await connectedHost(here);
      const { agent, id, decision } = await openRequest(here, there);
      await there.setLink("down");
      await here.reaches(agent.id, "unreachable");
      await there.json("approve", "a");
      expect(await decision).toMatchObject({ behavior: "allow" });
      await agent.reaches("working");

      await there.setLink("up");
      expect((await here.reaches(agent.id, "working")).request).toBeNull();
      expect((await here.beckon("approve", "a", "--request", id)).code).toBe(1);
    }, 120_000);
  });
});
