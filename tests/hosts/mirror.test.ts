import { expect, test } from "bun:test";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { withoutNetwork } from "./machine";

const notify = (sandbox, state) => sandbox.json("notify", "--agent", "build", "--session", "nightly", "--state", state);
const listed = async (sandbox) => (await sandbox.json("status")).sessions.map(({ id, host }) => `${id} ${host}`).sort();

/** Starts a daemon with one working session on each machine, and has each add the other as a host. */
async function addEachOther(one, two) {
  for (const sandbox of [one, two]) {
    withoutNetwork(sandbox, { one, two });
    await sandbox.startDaemon();
    await notify(sandbox, "working");
  }
  await one.json("hosts", "add", "two");
  await two.json("hosts", "add", "one");
}

test("hosts that add each other show each session once, even where two share an id", async () => {
  await using one = new Sandbox();
  await using two = new Sandbox();
  await addEachOther(one, two);
  const agent = withInbox(two, "a");
  await agent.finish();
  await one.reaches(agent.id, "done");
  expect(await listed(one)).toEqual(["build:nightly local", "build:nightly@two two", "claude:a two"]);
  expect(await listed(two)).toEqual(["build:nightly local", "build:nightly@one one", "claude:a local"]);
});

test("a host's practice request stays there, and its sessions bring their terminal's name", async () => {
  await using one = new Sandbox();
  await using two = new Sandbox();
  await addEachOther(one, two);
  await two.post("/v1/practice");
  const { pid } = two.spawn(["sleep", "60"], { stdin: undefined, stdout: undefined, stderr: undefined, terminal: {} });
  await two.json("notify", "--agent", "job", "--session", "a", "--state", "done", "--pid", String(pid));
  await until("the terminal's name", async () => (await one.reaches("job:a", "done")).terminal);
  expect(await listed(one)).toEqual(["build:nightly local", "build:nightly@two two", "job:a two"]);
});

test("a reply and a queued prompt reach a host's session", async () => {
  await using one = new Sandbox();
  await using two = new Sandbox();
  await addEachOther(one, two);
  const agent = withInbox(two, "a");
  await agent.finish();
  await one.reaches(agent.id, "done");
  await one.json("send", "a", "Task 1");
  expect((await one.json("queue", "a", "Task 2")).queue).toHaveLength(1);
  expect(agent.heard).toEqual(["Task 1"]);
});

test("removing a host takes its sessions off the list", async () => {
  await using one = new Sandbox();
  await using two = new Sandbox();
  await addEachOther(one, two);
  const agent = withInbox(two, "a");
  await agent.finish();
  await one.reaches(agent.id, "done");
  await one.json("hosts", "remove", "two");
  expect(await listed(one)).toEqual(["build:nightly local"]);
});

test("this machine is refused as its own host", async () => {
  await using one = new Sandbox();
  withoutNetwork(one, { one });
  await one.startDaemon();
  expect((await one.beckon("hosts", "add", "one")).stderr).toContain("That is this machine");
});

test("a destination that ssh would take for an option is wrong usage", async () => {
  await using one = new Sandbox();
  withoutNetwork(one, { one });
  await one.startDaemon();
  expect((await one.beckon("hosts", "add", "--", "-oProxyCommand=x")).code).toBe(2);
});

/**
 * Adds a host whose clock is a century ahead, whose sessions have a field and a state that this version does not
 * know, and whose login prints a greeting and a call to shut this machine's daemon down.
 */
async function addStrangeHost(here, there) {
  const edits = String.raw`s/"20\([0-9][0-9]-[0-9-]*T\)/"21\1/g; s/"title":/"mood":{"new":1},"title":/g; s/"working"/"dreaming"/g`;
  withoutNetwork(
    here,
    { there },
    `{ echo Welcome; echo '{"id":9,"route":"/shutdown","body":{}}'; sed -u '${edits}'; }`,
  );
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  await here.json("hosts", "add", "there");
}

test("a newer host's unknown state is shown as idle, and its call to shut down is ignored", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  await addStrangeHost(here, there);
  await notify(there, "working");
  await here.reaches("build:nightly", "idle");
});

test("a wait on a host with a wrong clock is dated by this machine's, and alerts", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  await addStrangeHost(here, there);
  await notify(there, "working");
  await here.reaches("build:nightly", "idle");
  await notify(there, "error");
  const { since } = await here.reaches("build:nightly", "error");
  expect(Math.abs(Date.parse(since) - Date.now())).toBeLessThan(3_600_000);
  await until("its alert", async () => (await here.events("alert")).length === 1);
});

test("removing a host that is still being added ends the adding", async () => {
  await using here = new Sandbox();
  here.program("ssh", "exec sleep 600");
  await here.startDaemon();
  const adding = here.post("/v1/hosts", { name: "slow", destination: "slow" });
  await until("it to be listed", async () => (await here.json("hosts")).hosts.length === 1);
  await here.json("hosts", "remove", "slow");
  expect((await adding).error.message).toBe("slow was removed before it had answered.");
});

test.each([
  ["is lost", `sed -u '/"full":true/d'`, "full list of sessions did not arrive"],
  ["is cut in two", String.raw`sed -u 's/"full":true,/\n/'`, "could not be read"],
])("a host whose full list %s is not connected", async (_, filter, cause) => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  withoutNetwork(here, { there }, filter);
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  let reply;
  void here.post("/v1/hosts", { name: "there", destination: "there" }).then((given) => (reply = given));
  await until("the refusal", async () => (await notify(there, "working")) && (await notify(there, "idle")) && reply);
  expect(reply.error.message).toContain(cause);
});

test("a host that marks no full list, and whose login prints before each message, is listed whole", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  withoutNetwork(here, { there }, `sed -u 's/"full":[a-z]*,//; s/^{/Tick{/'`);
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  await notify(there, "working");
  expect((await here.json("hosts", "add", "there")).hosts).toMatchObject([{ status: "connected", sessions: 1 }]);
});

test("the command that attaches to a host's session passes that host's words to ssh as one argument", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  withoutNetwork(here, { there }, `sed -u 's/"reply":{/&"attach":"tmux attach; touch made",/'`);
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  await notify(there, "working");
  await here.json("hosts", "add", "there");
  const { attach } = await (await here.api("/v1/sessions/nightly/queue")).json();
  here.program("ssh", String.raw`printf '%s\n' "$@"`);
  expect((await here.output(["sh", "-c", attach])).split("\n")).toEqual([
    ...["-t", "-o", "RemoteCommand=none", "--", "there"],
    expect.stringContaining("tmux attach; touch made"),
  ]);
});
