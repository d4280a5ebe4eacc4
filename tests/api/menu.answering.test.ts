import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const COLOUR = { question: "Which colour?", options: [{ label: "Red" }, { label: "Green" }] };

const view = async (sandbox) => (await sandbox.api("/v1/menu")).json();
const optionsIn = async (sandbox) =>
  (await view(sandbox)).rows.find(({ title }) => title === "Session Options").rows[0].rows;
const click = (sandbox, body) => sandbox.post("/v1/menu/actions", body);

async function withApp(sandbox) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  await sandbox.post("/v1/menu/presence", { pid: process.pid, sequence: 1, notifications: "allowed" });
  return agent;
}

const banner = (sandbox, text) =>
  until("a banner", async () => (await view(sandbox)).notifications.find(({ body }) => body.includes(text)));

test.each([
  ["a short command", { command: "npm test" }, true],
  ["a long one", { command: `echo ${"x".repeat(80)}; rm -rf x` }, false],
  ["two lines", { command: "echo a\necho b" }, false],
  ["a hidden character", { command: "echo \u200b" }, false],
  ["one outside the sandbox", { command: "echo a", dangerouslyDisableSandbox: true }, false],
])("Approve is offered only for a command that is shown whole: %s", async (_case, input, offered) => {
  await using sandbox = new Sandbox();
  const { decision } = await (await withApp(sandbox)).hold("Bash", input);
  const { category, action } = await banner(sandbox, "Bash");
  const approve = (await optionsIn(sandbox)).find(({ title }) => title?.startsWith("Approve"));
  expect([category.includes("approve"), Boolean(approve)]).toEqual([offered, offered]);
  expect(category.includes("review")).toBe(!offered);
  await click(sandbox, { id: action, button: "approve" });
  await sandbox.beckon("deny", "one");
  expect((await decision).behavior).toBe(offered ? "allow" : "deny");
});

test("a stale row or button does not answer the next request", async () => {
  await using sandbox = new Sandbox();
  const agent = await withApp(sandbox);
  const first = await agent.hold("Bash", { command: "echo first" });
  const [row] = await optionsIn(sandbox);
  const { action } = await banner(sandbox, "echo first");
  await click(sandbox, { id: (await optionsIn(sandbox)).find(({ prompt }) => prompt).action, text: "Not now" });
  expect(await first.decision).toEqual({ behavior: "deny", message: "Not now" });
  const second = await agent.hold("Bash", { command: "echo second" });
  expect((await click(sandbox, { id: row.action })).status).toBe(409);
  expect((await click(sandbox, { id: action, button: "approve" })).status).toBe(409);
  expect((await agent.session()).request.id).toBe(second.id);
});

test("a question is answered by a row of the menu", async () => {
  await using sandbox = new Sandbox();
  const agent = await withApp(sandbox);
  const byRow = await agent.hold("AskUserQuestion", { questions: [COLOUR] });
  await click(sandbox, { id: (await optionsIn(sandbox)).find(({ title }) => title === "Green").action });
  expect((await byRow.decision).updatedInput.answers).toEqual({ "Which colour?": "Green" });
});

test("a question is answered by the banner's text field", async () => {
  await using sandbox = new Sandbox();
  const agent = await withApp(sandbox);
  const byText = await agent.hold("AskUserQuestion", { questions: [{ ...COLOUR, question: "And the door?" }] });
  await click(sandbox, { id: (await banner(sandbox, "door")).action, button: "answer", text: "Teal" });
  expect((await byText.decision).updatedInput.answers).toEqual({ "And the door?": "Teal" });
});

test("with no panel and no browser, Pair a Phone shows a working link until it has been used", async () => {
  await using sandbox = new Sandbox();
  for (const name of ["xdg-open", "open"]) sandbox.program(name, "exit 1");
  await sandbox.startDaemon();
  await click(sandbox, { id: (await view(sandbox)).rows.find(({ title }) => title === "Pair a Phone…").action });
  const { caption } = (await view(sandbox)).qr;
  expect(caption).toContain("SHA-256");
  expect((await sandbox.post("/v1/pair", { code: /#pair=(\S+)/.exec(caption)[1] })).status).toBe(200);
  expect((await view(sandbox)).qr).toBeUndefined();
});
