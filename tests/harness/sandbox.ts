// Gives each test a throwaway home in which to run Beckon. Most tests start here.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { AGENTS } from "../../src/agents";
import { pathsFor } from "../../src/system/paths";
import { until } from "./wait";

export const ROOT = join(import.meta.dir, "../..");
export const MAC_PROGRAMS = join(ROOT, "tests/mac/programs");

export const ON_MAC = process.platform === "darwin";

/** BECKON_RIG=mac makes every sandbox of a run a Mac, so that the portable suites try the macOS branches. */
export const IN_MAC_RIG = process.env.BECKON_RIG === "mac";

/** Beckon looks in these whatever the PATH says. */
const SYSTEM_PATH = "/opt/homebrew/bin:/usr/local/bin:/usr/bin:/bin";

/** The user's own agents, which Beckon finds from any home. A sandbox keeps them from running. */
export const USERS_AGENTS = AGENTS.filter(({ program }) => Bun.which(program, { PATH: SYSTEM_PATH }));

/** On a real Mac, ps and lsof are the real ones. The other programs fail, or they would reach the user's desktop. */
const ON_REAL_MAC = {
  ps: 'exec /bin/ps "$@"',
  lsof: 'exec /usr/sbin/lsof "$@"',
  pbcopy: "exit 1",
  lsappinfo: "exit 1",
  // 44 means "no such item", so that an agent neither reads the keychain nor raises its dialog.
  security: "exit 44",
};

export function scratchFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), "t")));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }) };
}

/** A throwaway home with an environment of its own. Disposing of it ends all that it started. */
export class Sandbox {
  #folder = scratchFolder();
  #cleanup = new AsyncDisposableStack();

  /**
   * With `mac`, Beckon takes its macOS branches, and finds stand-ins for macOS's own programs on PATH. On a real Mac
   * that is always so, which keeps the tests from its notifications, LaunchServices and launchd.
   */
  constructor({ home = "h", env = {}, mac = IN_MAC_RIG } = {}) {
    this.isMac = mac || ON_MAC;
    this.binary = join(ROOT, this.isMac ? "dist/beckon-mac-rig" : "dist/beckon");
    this.home = join(this.#folder.path, home);
    this.bin = join(this.#folder.path, "bin");
    this.tmp = join(this.#folder.path, "tmp");
    for (const folder of [this.home, this.bin, this.tmp]) mkdirSync(folder, { recursive: true, mode: 0o700 });
    // The stand-ins are reached through a link, since Beckon would prefer the real programs to those in a checkout under /Volumes.
    const standIns = join(this.#folder.path, "mac");
    if (this.isMac) symlinkSync(MAC_PROGRAMS, standIns);
    if (ON_MAC) for (const [name, body] of Object.entries(ON_REAL_MAC)) this.program(name, body);
    for (const { program } of USERS_AGENTS) this.program(program, `echo '${program} is not installed' >&2; exit 127`);
    this.env = {
      HOME: this.home,
      TMPDIR: this.tmp,
      XDG_RUNTIME_DIR: this.tmp,
      // Without this variable, tmux would reach the user's own server.
      TMUX_TMPDIR: this.tmp,
      PATH: [this.bin, ...(this.isMac ? [standIns] : []), SYSTEM_PATH].join(":"),
      LANG: ON_MAC ? "en_US.UTF-8" : "C.UTF-8",
      TERM: "xterm-256color",
      SHELL: "/bin/sh",
      TZ: "UTC",
      ...env,
    };
    this.#cleanup.use(this.#folder);
  }

  get paths() {
    return pathsFor(this.env);
  }

  path(...parts) {
    return join(this.home, ...parts);
  }

  write(name, content, mode) {
    const path = name.startsWith("/") ? name : this.path(name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content), {
      mode,
    });
    return path;
  }

  read(name) {
    const path = name.startsWith("/") ? name : this.path(name);
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  }

  /** Puts a shell script first on the PATH. */
  program(name, body) {
    return this.write(join(this.bin, name), `#!/bin/sh\n${body}\n`, 0o755);
  }

  defer(cleanup) {
    this.#cleanup.defer(cleanup);
  }

  /** Starts a program that runs until the sandbox ends. */
  spawn(command, { env, ...options } = {}) {
    const stdio = { stdin: "ignore", stdout: "ignore", stderr: "ignore" };
    const child = Bun.spawn(command, { cwd: this.home, ...stdio, ...options, env: { ...this.env, ...env } });
    this.defer(async () => {
      child.kill();
      const stubborn = setTimeout(() => child.kill("SIGKILL"), 3_000);
      await child.exited;
      clearTimeout(stubborn);
    });
    return child;
  }

  async run(command, { input, env, cwd = this.home } = {}) {
    const stdin = input === undefined ? "ignore" : Buffer.from(input);
    const child = Bun.spawn(command, { cwd, env: { ...this.env, ...env }, stdin, stdout: "pipe", stderr: "pipe" });
    const [code, stdout, stderr] = await Promise.all([child.exited, child.stdout.text(), child.stderr.text()]);
    return { code, stdout, stderr };
  }

  /** Runs a program that must succeed, and gives its output. */
  async output(command, options) {
    const { code, stdout, stderr } = await this.run(command, options);
    if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}: ${stderr}`);
    return stdout.trim();
  }

  beckon(...args) {
    return this.run([this.binary, ...args]);
  }

  async json(...args) {
    return JSON.parse(await this.output([this.binary, ...args, "--json"]));
  }

  api(route, init) {
    return fetch(`http://localhost${route}`, { ...init, unix: this.paths.socket });
  }

  async post(route, body = {}) {
    const reply = await this.api(route, { method: "POST", body: JSON.stringify(body) });
    return { status: reply.status, ...(await reply.json()) };
  }

  async startDaemon(env) {
    const daemon = this.spawn([this.binary, "daemon"], { env, stderr: Bun.file(join(this.tmp, "daemon.log")) });
    const answers = () =>
      this.api("/v1/health").then(
        (reply) => reply.ok,
        () => false,
      );
    await until(() => `the daemon to start: ${this.read(join(this.tmp, "daemon.log"))}`, answers);
    return daemon;
  }

  async sessions() {
    return (await (await this.api("/v1/sessions?all=true")).json()).sessions;
  }

  /** Waits for a session to reach a state, and gives it. */
  reaches(id, state) {
    const find = async () => (await this.sessions()).find((session) => session.id === id && session.state === state);
    return until(async () => `${id} to be ${state}:\n${(await this.beckon("explain", id)).stdout}`, find);
  }

  async events(type) {
    const stream = await (await this.api("/v1/events?since=0&follow=false")).text();
    const events = [...stream.matchAll(/^data: (.*)$/gm)].map(([, line]) => JSON.parse(line));
    return events.filter((event) => !type || event.type === type);
  }

  spooled() {
    return readdirSync(this.paths.spool);
  }

  [Symbol.asyncDispose]() {
    return this.#cleanup.disposeAsync();
  }
}
