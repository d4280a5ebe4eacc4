// Runs a real tmux server that ends with its sandbox.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { until } from "./wait";

const REAP_MS = 2_000;

/** A tmux server of the sandbox's own. */
export class Tmux {
  constructor(sandbox, name = "tmux", program = "tmux") {
    this.sandbox = sandbox;
    this.socket = join(sandbox.tmp, name);
    this.command = [program, "-u", "-S", this.socket, "-f", "/dev/null"];
    // tmux can fail to reap a pane's process. A Mac takes that zombie for dead, but the rig's Linux calls do not.
    const reaper = sandbox.isMac && setInterval(() => this.#reap().catch(() => {}), REAP_MS);
    sandbox.defer(async () => {
      clearInterval(reaper);
      const panes = (await sandbox.run([...this.command, "list-panes", "-a", "-F", "#{pane_pid}"])).stdout;
      await sandbox.run([...this.command, "kill-server"]);
      // An agent writes to its home while it shuts down.
      const pids = panes.trim().split("\n").join(",");
      const running = async () => /^\s*[^Z\s]/m.test((await sandbox.run(["ps", "-o", "stat=", "-p", pids])).stdout);
      const closed = (limitMs) => until("the panes to close", async () => !(await running()), limitMs);
      if (!pids) return;
      // Gemini CLI 0.61 can outlive its terminal.
      await closed(10_000).catch(async () => {
        await sandbox.run(["kill", "-KILL", "--", ...pids.split(",").map((pid) => `-${pid}`)]);
        await closed();
      });
    });
  }

  async #reap() {
    if (!existsSync(this.socket)) return;
    // tmux is run by its full path, since some tests count the calls of the one on their PATH.
    const pid = Number(await this.sandbox.output([Bun.which("tmux"), "-S", this.socket, "display", "-p", "#{pid}"]));
    if (pid > 0) process.kill(pid, "SIGCHLD");
  }

  run(...args) {
    return this.sandbox.output([...this.command, ...args]);
  }

  /** Runs new-session, new-window or split-window in the background, and gives the new pane. */
  async open(how, ...args) {
    const [id, pid] = (await this.run(how, "-d", "-P", "-F", "#{pane_id} #{pane_pid}", ...args)).split(" ");
    return { id, pid: Number(pid) };
  }

  screen(pane) {
    return this.run("capture-pane", "-p", "-t", pane.id);
  }

  /** The pane that each client shows, by the client's pid. */
  async shown() {
    const lines = (await this.run("list-clients", "-F", "#{client_pid} #{pane_id}")).split("\n").filter(Boolean);
    return Object.fromEntries(lines.map((line) => line.split(" ")));
  }

  /** Attaches a client that has a terminal but no window, like one over SSH. */
  async attach(session) {
    const terminal = { cols: 100, rows: 30, data() {} };
    const stdio = { stdin: undefined, stdout: undefined, stderr: undefined };
    const client = this.sandbox.spawn([...this.command, "attach", "-t", session], { terminal, ...stdio });
    await until("the client to attach", async () => (await this.shown())[client.pid]);
    return client;
  }
}
