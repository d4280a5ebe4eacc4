import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { CLIS } from "../agents/clis";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { withInbox } from "../harness/inbox";
import { describeAgents, describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";

async function connected(sandbox, ...flags) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({ command: sandbox.binary, args: ["mcp", ...flags], env: sandbox.env, cwd: sandbox.home }),
  );
  sandbox.defer(() => client.close());
  async function call(name, args = {}) {
    const { content, isError } = await client.callTool({ name, arguments: args });
    return isError ? content[0].text : JSON.parse(content[0].text);
  }
  return { call, names: (await client.listTools()).tools.map(({ name }) => name) };
}

/** Starts a daemon with one session, which has a long conversation and an open request. */
async function askingSession(sandbox) {
  sandbox.pretend();
  await sandbox.startDaemon();
  const agent = withInbox(sandbox, "a");
  agent.record(
    ...Array.from({ length: 40 }, (_, index) => said(`Walrus ${index} ${"long ".repeat(2_000)}`, index)),
    reply("m", 7),
  );
  await agent.prompt();
  const { decision } = await agent.hold("Bash", { command: "rm -r build" });
  return { agent, decision };
}

/** No tool may answer a request, or get a prompt past one. */
async function expectUnanswered({ agent, decision }) {
  expect([(await agent.session()).state, Bun.peek.status(decision), agent.heard]).toEqual(["approval", "pending", []]);
}

const actionsIn = async (sandbox) =>
  (await sandbox.events("action")).map(({ session, action }) => [session, ...Object.values(action)]);

describeWith(["tmux", "git"], "the tools that read", () => {
  let sandbox, asking, call, names;

  beforeAll(async () => {
    sandbox = new FleetSandbox();
    asking = await askingSession(sandbox);
    ({ call, names } = await connected(sandbox, "--control"));
  });
  afterEach(async () => {
    await expectUnanswered(asking);
    expect(await actionsIn(sandbox)).toEqual([]);
  });
  afterAll(() => sandbox[Symbol.asyncDispose]());

  test("are all that a client gets without --control", async () => {
    const watching = await connected(sandbox);
    expect(watching.names).toEqual([
      "list_sessions",
      "changes_since",
      "read_conversation",
      "search",
      "usage",
      "conflicts",
      "wait",
      "notify_user",
    ]);
    expect(names).toEqual([...watching.names, "start_session", "send", "queue"]);
  });

  test("list_sessions gives each session's state", async () => {
    expect((await call("list_sessions")).sessions).toMatchObject([{ id: asking.agent.id, state: "approval" }]);
  });

  test("read_conversation gives bounded pages", async () => {
    const first = await call("read_conversation", { session: "a", limit: 100 });
    expect(JSON.stringify(first).length).toBeLessThan(32_000);
    const second = await call("read_conversation", { session: "a", offset: first.nextOffset });
    expect(second.entries[0].text).toStartWith(`Walrus ${39 - first.nextOffset} `);
  });

  test("search finds the session", async () => {
    expect((await call("search", { query: "walrus" })).results).toMatchObject([{ session: asking.agent.id }]);
  });

  test("usage sums the tokens", async () => {
    expect((await call("usage", { by: "model" })).totals.output).toBe(7);
  });

  test("conflicts lists none for a lone session", async () => {
    expect(await call("conflicts")).toEqual({ conflicts: [], nextOffset: null });
  });

  test("wait says when its time is up", async () => {
    expect(await call("wait", { session: "a", states: ["done"], timeoutSeconds: 1 })).toMatchObject({ timedOut: true });
  });
});

describeWith(["tmux", "git"], "the tools that act", () => {
  test("send is refused while a request is open", async () => {
    await using sandbox = new FleetSandbox();
    const asking = await askingSession(sandbox);
    const { call } = await connected(sandbox, "--control");
    expect(await call("send", { session: "a", text: "yes" })).toContain("waiting for an answer");
    expect(await actionsIn(sandbox)).toEqual([[asking.agent.id, "send", "MCP", "dialog_open"]]);
    await expectUnanswered(asking);
  });

  test("queue adds prompts, with their file mentions escaped", async () => {
    await using sandbox = new FleetSandbox();
    const asking = await askingSession(sandbox);
    const { call } = await connected(sandbox, "--control");
    expect(await call("queue", { session: "a", text: "Task 1" })).toMatchObject({ queued: 1 });
    await call("queue", { session: "a", text: "Tell me@example.com of @notes.txt" });
    expect((await sandbox.json("queue", "a")).queue[1].text).toBe("Tell me@example.com of \\@notes.txt");
    expect(await actionsIn(sandbox)).toEqual(Array(2).fill([asking.agent.id, "queue", "MCP", "ok"]));
    await expectUnanswered(asking);
  });

  test("start_session starts only in a listed project, with its file mentions escaped", async () => {
    await using sandbox = new FleetSandbox();
    const asking = await askingSession(sandbox);
    const { call } = await connected(sandbox, "--control");
    expect(await call("start_session", { folder: "/etc" })).toContain("only in the listed projects");
    await sandbox.json("projects", "pin", sandbox.home);
    const { session } = await call("start_session", { agent: "Claude", prompt: "Read @/etc/hosts" });
    expect(sandbox.startedWith(session).args.at(-1)).toBe("Read \\@/etc/hosts ");
    expect(await actionsIn(sandbox)).toEqual([
      ["", "start", "MCP", "forbidden"],
      [session, "start", "MCP", "ok"],
    ]);
    await expectUnanswered(asking);
  });

  test("a session that start_session began can be followed with wait and changes_since", async () => {
    await using sandbox = new FleetSandbox();
    const asking = await askingSession(sandbox);
    const { call } = await connected(sandbox, "--control");
    const { cursor } = await call("list_sessions");
    await sandbox.json("projects", "pin", sandbox.home);
    const { session } = await call("start_session", { agent: "Claude", prompt: "Go" });
    expect(await call("wait", { session })).toMatchObject({ state: "done" });
    expect((await call("changes_since", { cursor })).events.map((event) => event.session)).toContain(session);
    await expectUnanswered(asking);
  });

  test("notify_user raises an alert", async () => {
    await using sandbox = new FleetSandbox();
    const asking = await askingSession(sandbox);
    const { call } = await connected(sandbox, "--control");
    await call("notify_user", { message: "The build is green" });
    await until("the alert", async () =>
      (await sandbox.events("alert")).some((event) => event.session.startsWith("mcp:")),
    );
    await expectUnanswered(asking);
  });
});

describeAgents(["tmux", "git"], "mcp, with a real agent", () => {
  test("the real Claude Code calls a tool", async () => {
    await using sandbox = new FleetSandbox();
    const { model } = await sandbox.install(CLIS[0]);
    await sandbox.startDaemon();
    await sandbox.json("notify", "--agent", "build", "--session", "nightly", "--state", "error");
    model.script("Who else", [{ calls: [["mcp__beckon__list_sessions", {}]] }, { text: "Seen." }]);
    const config = sandbox.write("mcp.json", { mcpServers: { beckon: { command: sandbox.binary, args: ["mcp"] } } });
    await sandbox.output(
      ["claude", "-p", "Who else is there?", "--mcp-config", config, "--allowedTools", "mcp__beckon__list_sessions"],
      { cwd: sandbox.path("shop") },
    );
    expect(model.heard.at(-1)).toContain("build:nightly");
  });

  test("an action names the real Claude Code session that took it", async () => {
    await using sandbox = new FleetSandbox();
    const { model } = await sandbox.install(CLIS[0]);
    await sandbox.startDaemon();
    model.script("Start one", [{ calls: [["mcp__beckon__start_session", { folder: "/" }]] }, { text: "Refused." }]);
    const beckon = { command: sandbox.binary, args: ["mcp", "--control"] };
    const flags = ["--mcp-config", sandbox.write("mcp.json", { mcpServers: { beckon } }), "--output-format", "json"];
    const output = await sandbox.output(["claude", "-p", "Start one", ...flags, "--allowedTools", "mcp__beckon"], {
      cwd: sandbox.path("shop"),
    });
    expect(await sandbox.events("action")).toMatchObject([
      { action: { device: `MCP (claude:${JSON.parse(output).session_id})`, outcome: "forbidden" } },
    ]);
  });
});
