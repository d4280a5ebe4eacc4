import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { FakeAgent } from "../harness/fake-agent";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { SEED } from "../harness/seed";
import { until } from "../harness/wait";

const KILLS = process.env.BECKON_LIVE === "all" ? 200 : 20;

test(`${KILLS} SIGKILLs under load lose, repeat and approve nothing`, async () => {
  await using sandbox = new Sandbox();
  let daemon = await sandbox.startDaemon();
  const [busy, asking] = ["busy", "asking"].map((name) => new FakeAgent(sandbox, name));
  const queued = withInbox(sandbox, "queued");
  queued.onTurn = () => queued.hook("Stop");
  await queued.finish();

  let [turns, tasks, streaming] = [0, 0, true];
  const stream = (async () => {
    for (; streaming; turns += 1) await busy.finish();
  })();
  const decisions = [];
  const delays = await fc.sample(fc.nat(400), { seed: SEED, numRuns: 5 * KILLS, unbiased: true });
  for (const [round, delay] of delays.entries()) {
    // On a busy machine every daemon so far may have died before it sent a prompt.
    if (round >= KILLS && queued.heard.length > 0) break;
    daemon ??= sandbox.spawn([sandbox.binary, "daemon"]);
    const over = Bun.sleep(delay);
    decisions.push(
      asking.hook(
        "PermissionRequest",
        { tool_name: "Bash", tool_input: { command: `make ${decisions.length}` } },
        { held: true },
      ),
    );
    const feeding = (async () => {
      await queued.finish();
      // A prompt in doubt blocks the queue until its user decides.
      for (const { id, status } of (await (await sandbox.api("/v1/sessions/queued/queue")).json()).queue)
        if (status === "unconfirmed") await sandbox.post(`/v1/sessions/queued/queue/${id}`, { remove: true });
      const task = { text: `Task ${++tasks}` };
      await until(
        "it to be queued",
        async () => (await sandbox.post("/v1/sessions/queued/queue", task)).status === 200,
      );
    })().catch(() => {});
    await over;
    daemon.kill("SIGKILL");
    await Promise.all([daemon.exited, feeding]);
    daemon = delay % 2 ? await sandbox.startDaemon() : null;
  }
  streaming = false;
  await stream;
  daemon ??= await sandbox.startDaemon();
  await until("the spool to empty", () => sandbox.spooled().length === 0);

  const states = (await sandbox.events("state")).filter(({ session }) => session === busy.id).map(({ state }) => state);
  expect(states).toEqual(Array.from({ length: turns }, () => ["working", "done"]).flat());
  expect(queued.heard.length).toBeGreaterThan(0);
  expect(queued.heard).toEqual([...new Set(queued.heard)]);
  daemon.kill("SIGKILL");
  // A hook that is still held waits for the next daemon for as long as its agent lives.
  asking.child.kill();
  expect(new Set((await Promise.all(decisions)).map(({ code, stdout }) => `${code}${stdout}`))).toEqual(new Set(["0"]));
}, 600_000);
