import { FakeAgent } from "../harness/fake-agent";
import { FakeApp } from "../harness/fake-app";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { said } from "../harness/transcript-rows";
import { cpuMsOf, report } from "./measure";

const [SETTLE_MS, CPU_MS, REPLIES_MS] = [35_000, 60_000, 35_000];

/** Polls and reports as the app does, for a user who is at the desk all along. */
async function playApp(sandbox, stopped) {
  const app = new FakeApp(sandbox);
  for (let version = ""; !stopped.aborted; ) {
    await app.report({ notifications: "allowed", frontmostPid: process.pid, idleSeconds: 0 });
    ({ version } = await app.view(version));
  }
}

/** 20 finished sessions and 3 at a shell approval, each in a hidden pane of an attached tmux. */
async function startDesk(sandbox) {
  const daemon = await sandbox.startDaemon();
  const stop = new AbortController();
  sandbox.defer(() => stop.abort());
  playApp(sandbox, stop.signal).catch((error) => stop.signal.aborted || Promise.reject(error));
  const tmux = new Tmux(sandbox);
  await tmux.open("new-session", "-s", "main", "sleep", "600");
  await tmux.attach("main");
  for (let index = 0; index < 23; index += 1) {
    const { pid } = await tmux.open("new-window", "sh", "-c", "sleep 600; :");
    const agent = new FakeAgent(sandbox, `session${index}`, { pid, env: { TMUX: `${tmux.socket},1,0` } });
    agent.record(said("Hello"));
    await (index < 20 ? agent.finish() : agent.ask());
  }
  return daemon;
}

export async function mac() {
  await using onMac = new Sandbox({ mac: true });
  await using onLinux = new Sandbox({ mac: false });
  const [daemon] = [await startDesk(onMac), await startDesk(onLinux)];
  await Bun.sleep(SETTLE_MS);
  const before = cpuMsOf(daemon);
  await Bun.sleep(CPU_MS);
  report("CPU with the macOS branches, children included, against one core", cpuMsOf(daemon) - before, CPU_MS, 0.003);

  const slowest = [0, 0];
  for (const end = Date.now() + REPLIES_MS; Date.now() < end; await Bun.sleep(10)) {
    for (const [index, sandbox] of [onMac, onLinux].entries()) {
      const start = performance.now();
      await (await sandbox.api("/v1/sessions")).arrayBuffer();
      slowest[index] = Math.max(slowest[index], performance.now() - start);
    }
  }
  report("Slowest API reply with the macOS branches against the Linux build", ...slowest, 3);

  for (const sandbox of [onMac, onLinux]) {
    const states = (await sandbox.sessions()).map(({ state }) => state).join();
    if (states !== [...Array(3).fill("approval"), ...Array(20).fill("done")].join())
      throw new Error(`The sessions did not stay as they were: ${states}`);
  }
}
