import { describe, expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";

const options = (...labels) => labels.map((label) => ({ label }));
const COLOUR = { question: "Which colour?", options: options("Red", "Green") };
const CHECKS = { question: "Which checks?", multiSelect: true, options: options("Lint", "Types, strict", "Tests") };

async function working(sandbox) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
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
  ])("a choice on the command line is a label, a number or free text: %#", async (questions, choices, expected) => {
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

  test("a script's request is not held", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const script = new FakeAgent(sandbox, "two", { env: { CLAUDE_CODE_ENTRYPOINT: "sdk-cli" } });
    expect((await script.hook("PermissionRequest", { tool_name: "Bash", tool_input: {} }, { held: true })).stdout).toBe(
      "",
    );
  });

  test("a request's text is printed with its control characters spelled out", async () => {
    await using sandbox = new Sandbox();
    const agent = await working(sandbox);
    const file = sandbox.write("notes.txt", "one\ntwo\n");
    await agent.hold("Write", { file_path: file, content: "one\n\x1b[2Jthree\u202e\n" });
    expect((await sandbox.beckon("request", "one")).stdout).toContain(
      `${file}\n one\n-two\n+<U+001B>[2Jthree<U+202E>\n`,
    );
  });
});
