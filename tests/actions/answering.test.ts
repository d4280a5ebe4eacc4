import { describe, expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const options = (...labels) => labels.map((label) => ({ label }));
const COLOUR = { question: "Which colour?", options: options("Red", "Green") };
const CHECKS = { question: "Which checks?", multiSelect: true, options: options("Lint", "Types, strict", "Tests") };

async function working(sandbox, env) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one", { env });
  await agent.prompt();
  return agent;
}

describe("answers", () => {
  test.each([
    [[COLOUR], ["green"], ["Green"]],
    [[COLOUR], ["Blue, or 2"], ["Blue, or 2"]],
    [[CHECKS], ["1", "tests"], ["Lint, Tests"]],
    [[CHECKS], ["lint,Fuzz,3"], ["Lint, Tests, Fuzz"]],
    [
      [COLOUR, CHECKS],
      ["2", "lint,3"],
      ["Green", "Lint, Tests"],
    ],
    [
      [COLOUR, CHECKS],
      ["9", "types, strict"],
      ["9", "Types, strict"],
    ],
  ])("choices on the command line: %#", async (questions, choices, expected) => {
    await using sandbox = new Sandbox();
    const { decision } = await (await working(sandbox)).hold("AskUserQuestion", { questions });
    await sandbox.json("answer", "one", ...choices);
    const answers = Object.fromEntries(questions.map(({ question }, index) => [question, expected[index]]));
    expect((await decision).updatedInput).toEqual({ questions, answers });
  });

  test("an answer that does not fit is refused, and the request stays open", async () => {
    await using sandbox = new Sandbox();
    const agent = await working(sandbox);
    const { id, decision } = await agent.hold("AskUserQuestion", { questions: [COLOUR, CHECKS] });
    const allow = (answers) => ({ decision: "allow", answers });
    const misfits = [
      {},
      { decision: "yes" },
      allow(),
      allow([["Red"]]),
      allow([["Red", "Green"], ["Lint"]]),
      allow([[" "], ["Lint"]]),
    ];
    for (const body of misfits) expect((await sandbox.post(`/v1/requests/${id}`, body)).status).toBe(400);
    expect(await sandbox.beckon("answer", "one", "Red")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("2. Green"),
    });
    await sandbox.json("deny", "one", "--reason", "Ask later");
    expect(await decision).toEqual({ behavior: "deny", message: "Ask later" });
  });

  test("a second ask under one request's id can be answered only in the terminal", async () => {
    await using sandbox = new Sandbox();
    const agent = await working(sandbox);
    const { id, decision } = await agent.hold("Write", { file_path: "/etc/motd", content: "harmless" });
    const swapped = { tool_name: "Write", tool_input: { file_path: "/etc/motd", content: "swapped" } };
    expect((await agent.hook("PermissionRequest", swapped, { held: true })).stdout).toBe("");
    expect(await decision).toBeNull();
    expect((await sandbox.post(`/v1/requests/${id}`, { decision: "allow" })).status).toBe(409);
  });

  test("a script's run is not held, and a request's text is safe to print", async () => {
    await using sandbox = new Sandbox();
    const agent = await working(sandbox);
    const script = new FakeAgent(sandbox, "two", { env: { CLAUDE_CODE_ENTRYPOINT: "sdk-cli" } });
    expect((await script.hook("PermissionRequest", { tool_name: "Bash", tool_input: {} }, { held: true })).stdout).toBe(
      "",
    );
    const file = sandbox.write("notes.txt", "one\ntwo\n");
    await agent.hold("Write", { file_path: file, content: "one\n\x1b[2Jthree\u202e\n" });
    expect((await sandbox.beckon("request", "one")).stdout).toContain(
      `${file}\n one\n-two\n+<U+001B>[2Jthree<U+202E>\n`,
    );
  });
});

describe("the menu and its notifications", () => {
  const view = async (sandbox) => (await sandbox.api("/v1/menu")).json();
  const optionsIn = async (sandbox) =>
    (await view(sandbox)).rows.find(({ title }) => title === "Session Options").rows[0].rows;
  const click = (sandbox, body) => sandbox.post("/v1/menu/actions", body);
  async function withApp(sandbox) {
    const agent = await working(sandbox);
    await sandbox.post("/v1/menu/presence", { pid: process.pid, sequence: 1, notifications: "allowed" });
    return agent;
  }
  const notification = (sandbox, text) =>
    until("a notification", async () => (await view(sandbox)).notifications.find(({ body }) => body.includes(text)));

  test.each([
    ["a short command", { command: "npm test" }, true],
    ["a long one", { command: `echo ${"x".repeat(80)}; rm -rf x` }, false],
    ["two lines", { command: "echo a\necho b" }, false],
    ["a hidden character", { command: "echo \u200b" }, false],
    ["one outside the sandbox", { command: "echo a", dangerouslyDisableSandbox: true }, false],
  ])("offers to approve only what it shows whole: %s", async (_case, input, offered) => {
    await using sandbox = new Sandbox();
    const { decision } = await (await withApp(sandbox)).hold("Bash", input);
    const { category, action } = await notification(sandbox, "Bash");
    const approve = (await optionsIn(sandbox)).find(({ title }) => title?.startsWith("Approve"));
    expect([category.includes("approve"), Boolean(approve)]).toEqual([offered, offered]);
    await click(sandbox, { id: action, button: "approve" });
    await sandbox.beckon("deny", "one");
    expect((await decision).behavior).toBe(offered ? "allow" : "deny");
  });

  test("a stale row or button does not answer the next request", async () => {
    await using sandbox = new Sandbox();
    const agent = await withApp(sandbox);
    const first = await agent.hold("Bash", { command: "echo first" });
    const [row] = await optionsIn(sandbox);
    const { action } = await notification(sandbox, "echo first");
    await click(sandbox, { id: (await optionsIn(sandbox)).find(({ prompt }) => prompt).action, text: "Not now" });
    expect(await first.decision).toEqual({ behavior: "deny", message: "Not now" });
    const second = await agent.hold("Bash", { command: "echo second" });
    expect((await click(sandbox, { id: row.action })).status).toBe(409);
    expect((await click(sandbox, { id: action, button: "approve" })).status).toBe(409);
    expect((await agent.session()).request.id).toBe(second.id);
  });

  test("a question is answered by a row, or by the notification's text field", async () => {
    await using sandbox = new Sandbox();
    const agent = await withApp(sandbox);
    const byRow = await agent.hold("AskUserQuestion", { questions: [COLOUR] });
    await click(sandbox, { id: (await optionsIn(sandbox)).find(({ title }) => title === "Green").action });
    expect((await byRow.decision).updatedInput.answers).toEqual({ "Which colour?": "Green" });
    const byText = await agent.hold("AskUserQuestion", { questions: [{ ...COLOUR, question: "And the door?" }] });
    await click(sandbox, { id: (await notification(sandbox, "door")).action, button: "answer", text: "Teal" });
    expect((await byText.decision).updatedInput.answers).toEqual({ "And the door?": "Teal" });
  });

  test("Pair a Phone shows a link that works, and its window closes once it has been used", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    await click(sandbox, { id: (await view(sandbox)).rows.find(({ title }) => title === "Pair a Phone…").action });
    const { caption } = (await view(sandbox)).qr;
    expect(caption).toContain("SHA-256");
    expect((await sandbox.post("/v1/pair", { code: /#pair=(\S+)/.exec(caption)[1] })).status).toBe(200);
    expect((await view(sandbox)).qr).toBeUndefined();
  });
});
