import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { said } from "../harness/transcript-rows";

const succeeds = (pattern) => ({ code: 0, stdout: expect.stringMatching(pattern), stderr: "" });
const fails = (code, pattern) => ({ code, stdout: "", stderr: expect.stringMatching(pattern) });

test("a bare beckon gives the status and steps that fit it, with or without a daemon", async () => {
  await using sandbox = new Sandbox();
  expect(await sandbox.beckon()).toEqual(succeeds(/not running.*beckon start.*beckon --help/s));
  await sandbox.startDaemon();
  expect(await sandbox.beckon()).toEqual(succeeds(/No sessions.*beckon setup.*beckon welcome.*beckon pair/s));
  await sandbox.post("/v1/practice");
  expect(await sandbox.beckon()).toEqual(succeeds(/▲ approval.*beckon request .*beckon approve /s));
  for (const name of ["ls", "list"]) expect(await sandbox.json(name, "--all")).toEqual(await sandbox.json("status"));
  for (const name of ["version", "-v"]) expect(await sandbox.beckon(name)).toEqual(await sandbox.beckon("--version"));
});

test("a request is answered with no name only while it is the only one", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const api = await started(sandbox, "api", "Fix login");
  const web = await started(sandbox, "web", "Restyle");
  await web.reaches("working");
  expect(await sandbox.beckon("approve")).toEqual(fails(1, /^No session is asking anything/));
  expect(await sandbox.beckon("approve", "web")).toEqual(fails(1, /^web \(Restyle\) is not asking anything/));
  const first = await api.hold("Bash", { command: "npm test" });
  const second = await web.hold("Bash", { command: "rm -r dist" });
  expect(await sandbox.beckon("approve")).toEqual(fails(1, /2 sessions.*npm test.*rm -r dist/s));

  const denied = sandbox.beckon("deny", "--request", (await sandbox.json("request", "web")).request.id);
  expect(await second.decision).toMatchObject({ behavior: "deny" });
  expect(await denied).toEqual(succeeds(/^Denied: Bash: rm -r dist\nSession: web \(Restyle\)/));
  await web.reaches("working");
  expect(await sandbox.beckon("deny", "too", "risky")).toEqual(fails(1, /No session matches "too"/));
  expect(await sandbox.beckon("approve", "")).toEqual(fails(1, /No session matches/));
  expect(await sandbox.beckon("request")).toEqual(succeeds(/^Session: api \(Fix login\).*npm test/s));
  const approved = sandbox.beckon("approve");
  expect(await first.decision).toMatchObject({ behavior: "allow" });
  expect(await approved).toEqual(succeeds(/^Approved: Bash: npm test\nSession: api/));
});

test("a lone argument of answer is the choice, unless it names a session", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const api = await started(sandbox, "api", "Fix login");
  const options = ["Red", "Blue"].map((label) => ({ label, description: "" }));
  const { decision } = await api.hold("AskUserQuestion", { questions: [{ question: "Which?", options }] });
  expect(await sandbox.beckon("answer")).toEqual(fails(2, /2\. Blue/));
  expect(await sandbox.beckon("answer", "api")).toEqual(fails(2, /names a session/));
  const answered = sandbox.beckon("answer", "2");
  expect((await decision).updatedInput.answers).toEqual({ "Which?": "Blue" });
  expect((await answered).code).toBe(0);
});

test("show takes this project's latest session, and history gives its id as status does", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  expect(await sandbox.beckon("show")).toEqual(fails(1, /no session in history/));
  const agents = ["api", "web"].map((project) => new FakeAgent(sandbox, `${project}45678-90ab`, { project }));
  for (const [index, agent] of agents.entries()) {
    sandbox.write(`${agent.cwd}/src/file`, "");
    sandbox.write(`${agent.cwd}/.git/HEAD`, "ref: refs/heads/main\n");
    agent.record(said(`Task ${index}`, index * 60, { cwd: agent.cwd }));
    await agent.prompt(`Task ${index}`);
    await agent.reaches("working");
  }
  expect((await sandbox.beckon("show")).stdout).toContain("Task 1");
  const here = await sandbox.run([sandbox.binary, "review"], { cwd: `${agents[0].cwd}/src` });
  expect(here).toMatchObject({ stdout: expect.stringContaining("Task 0"), stderr: expect.stringContaining("api") });
  for (const command of ["status", "history"]) expect((await sandbox.beckon(command)).stdout).toContain(" api45678 ");
});
