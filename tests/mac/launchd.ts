// launchd for one user, and the part of LaunchServices that opens apps. tests/mac/programs/{launchctl,open} call it.
//
// From launchd.plist(5): KeepAlive with SuccessfulExit false restarts a job that failed or died by a signal; a job is
// spawned at most once in ten seconds; what is left of its process group is killed when it ends.
// From open(1): an opened app inherits the caller's environment.
// From users, on GitHub:
// - headroomlabs-ai/headroom issue 1289 and rossoctl/cortex pull 880: `bootout` returns while a job that ran is still
//   leaving, and until then `bootstrap` fails with 5 and `kickstart` with 37. With no job they give 3 and 113.
// - nix-community/home-manager issue 4413 and duh17/oppi issue 38: with nobody at the screen, gui/UID gives 125.
// - nexu-io/nexu pull 836: a disabled job fails with 5 too, and only `print-disabled` tells why.
// - openbase-community/openbase pull 15: a job that was bootstrapped sometimes waits for a `kickstart`.
// - jdx/mise pull 12918: the throttle holds for `kickstart` as well.
// - sallar/mac-local-rtmp-server issue 34: the words of `open` for an app that it cannot launch.
import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { MAC_PROGRAMS } from "../harness/sandbox";

const THROTTLE_MS = 10_000;
const DOMAIN = `gui/${process.getuid()}`;
const READ_PLIST = "import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], 'rb'))))";

const OK = [0, ""];
const NO_DOMAIN = "125: Domain does not support specified action";
const IO_ERROR = [5, "Bootstrap failed: 5: Input/output error\nTry re-running the command as root for richer errors."];
const LAUNCH_FAILED = [
  1,
  'The application cannot be opened for an unexpected reason, error=Error Domain=RBSRequestErrorDomain Code=5 "Launch failed."',
];

const isAlive = (child) => Boolean(child) && child.exitCode === null && child.signalCode === null;

export class Launchd {
  /** False for a Mac that is reached only over ssh. */
  hasDesktop = true;
  /** The labels of disabled jobs. */
  disabled = new Set();
  /** How long a job lingers after its process has ended. Users have measured five seconds. */
  lingerMs = 500;
  /** Whether a job that was bootstrapped waits for a `kickstart`. */
  ignoresRunAtLoad = false;
  /** How often a start had to wait for the throttle. */
  throttled = 0;
  /** Each process that it started, as `{ by, program, child }`, where `by` is "launchd" or "open". */
  launches = [];
  /** The pids of apps that were opened while they ran, and so were only sent a reopen event. */
  reopened = [];

  #sandbox;
  #jobs = new Map();

  constructor(sandbox) {
    this.#sandbox = sandbox;
    const server = Bun.serve({
      unix: join(sandbox.tmp, "launchd.sock"),
      idleTimeout: 0,
      fetch: (request) => this.#answer(request),
    });
    sandbox.defer(() => {
      this.#forgetJobs();
      server.stop(true);
    });
  }

  /** Ends every job and app. Call it before the daemon is stopped, or they would start another. */
  async logOut() {
    this.hasDesktop = false;
    this.#forgetJobs();
    for (const { child } of this.launches) child.kill("SIGKILL");
    await Promise.all(this.launches.map(({ child }) => child.exited));
  }

  async logIn() {
    this.hasDesktop = true;
    const agents = this.#sandbox.path("Library/LaunchAgents");
    for (const name of existsSync(agents) ? readdirSync(agents) : []) await this.#bootstrap(join(agents, name));
  }

  /** Pretends that every job has run for long enough to be restarted at once. */
  age() {
    for (const job of this.#jobs.values()) job.spawnedAt = 0;
  }

  isLoaded(label = "local.beckon") {
    return this.#jobs.has(label) && !this.#jobs.get(label).leaving;
  }

  pidOf(label = "local.beckon") {
    const child = this.#jobs.get(label)?.child;
    return isAlive(child) ? child.pid : null;
  }

  /** Without `env`, this is the user opening it from Spotlight. */
  open(app, env = {}) {
    const program = join(app, "Contents/MacOS/Beckon");
    if (!existsSync(program)) return [1, `The file ${app} does not exist.`];
    if (!this.hasDesktop) return LAUNCH_FAILED;
    const running = this.launches.find((launch) => launch.program === program && isAlive(launch.child));
    if (!running) return this.#spawn("open", [program], env) ? OK : LAUNCH_FAILED;
    this.reopened.push(running.child.pid);
    // The rig's app takes this for a reopen event.
    running.child.kill("SIGUSR1");
    return OK;
  }

  async #answer(request) {
    const [count, ...words] = (await request.text()).split("\0").slice(0, -1);
    const args = words.slice(0, Number(count));
    const name = new URL(request.url).pathname.slice(1);
    const reply = name === "open" ? this.#open(args, words.slice(args.length)) : await this.#launchctl(args);
    if (!reply) appendFileSync(join(this.#sandbox.tmp, "calls.misused"), `${name} ${args.join(" ")}\n`);
    return new Response((reply ?? [64, `${name} was misused`]).join("\n"));
  }

  #open([...args], pairs) {
    const target = args.pop();
    while (args.length > 0) {
      const flag = args.shift();
      if (flag === "--env") pairs.push(args.shift());
      else if (flag !== "-g") return null;
    }
    const env = Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/s, 2)));
    // A link or a document goes to another app.
    return target?.endsWith(".app") ? this.open(target, env) : OK;
  }

  async #launchctl([verb, ...args]) {
    if (verb === "managername") return [0, this.hasDesktop ? "Aqua" : "Background"];
    const kills = verb === "kickstart" && args[0] === "-k";
    const [target = "", file] = kills ? args.slice(1) : args;
    if (target !== DOMAIN && !target.startsWith(`${DOMAIN}/`)) return null;
    const failed = { bootstrap: "Bootstrap failed", bootout: "Boot-out failed" }[verb] ?? `Could not ${verb} domain`;
    if (!this.hasDesktop) return [125, `${failed}: ${NO_DOMAIN}`];

    const label = target.slice(DOMAIN.length + 1);
    if (!label) {
      if (verb === "bootstrap" && file) return this.#bootstrap(file);
      if (verb === "print") return [0, `${DOMAIN} = {\n}`];
      const lines = [...this.disabled].map((name) => `\t"${name}" => disabled\n`);
      return verb === "print-disabled" ? [0, `disabled services = {\n${lines.join("")}}`] : null;
    }
    const job = this.#jobs.get(label);
    const unknown = `Could not find service "${label}" in domain for user gui: ${process.getuid()}`;
    if (verb === "print") return job ? [0, `${target} = {\n}`] : [113, `Bad request.\n${unknown}`];
    if (verb === "bootout") return job ? this.#bootout(job) : [3, `${failed}: 3: No such process`];
    if (verb === "kickstart") return job ? this.#kickstart(job, kills) : [113, unknown];
    return null;
  }

  async #bootstrap(file) {
    const read = await this.#sandbox.run(["python3", "-c", READ_PLIST, file]);
    const plist = read.code === 0 ? JSON.parse(read.stdout) : null;
    if (!plist || this.disabled.has(plist.Label) || this.#jobs.has(plist.Label)) return IO_ERROR;
    const job = { plist, child: null, spawnedAt: 0, leaving: false };
    this.#jobs.set(plist.Label, job);
    if (plist.RunAtLoad && !this.ignoresRunAtLoad) await this.#run(job);
    return OK;
  }

  #bootout(job) {
    if (job.leaving) return [36, "Boot-out failed: 36: Operation now in progress"];
    job.leaving = true;
    const forget = () => this.#jobs.get(job.plist.Label) === job && this.#jobs.delete(job.plist.Label);
    if (isAlive(job.child)) {
      job.child.kill("SIGTERM");
      job.child.exited.then(() => setTimeout(forget, this.lingerMs).unref());
    } else forget();
    return OK;
  }

  async #kickstart(job, kills) {
    if (job.leaving) return [37, "Could not kickstart service: 37: Operation already in progress"];
    if (kills && isAlive(job.child)) {
      job.child.kill("SIGTERM");
      await job.child.exited;
    }
    await this.#run(job);
    return OK;
  }

  async #run(job) {
    const wait = job.spawnedAt + THROTTLE_MS - Date.now();
    if (wait > 0 && !isAlive(job.child)) {
      this.throttled++;
      await Bun.sleep(wait);
    }
    if (job.leaving || isAlive(job.child)) return;
    const child = this.#spawn("launchd", job.plist.ProgramArguments, job.plist.EnvironmentVariables);
    Object.assign(job, { child, spawnedAt: Date.now() });
    child?.exited.then((code) => {
      try {
        process.kill(-child.pid, "SIGKILL");
      } catch {
        // The group was empty.
      }
      if (code !== 0 && job.plist.KeepAlive?.SuccessfulExit === false) this.#run(job);
    });
  }

  /** Null if the program cannot be run. The stand-ins are on the bare PATH, since they stand for the system's own. */
  #spawn(by, command, env) {
    const { home, tmp } = this.#sandbox;
    const bare = { HOME: home, TMPDIR: tmp, PATH: `${MAC_PROGRAMS}:/usr/bin:/bin:/usr/sbin:/sbin` };
    try {
      const stdio = ["ignore", "ignore", "ignore"];
      const child = Bun.spawn(command, { cwd: "/", env: { ...bare, ...env }, stdio, detached: true });
      this.launches.push({ by, program: command[0], child });
      return child;
    } catch {
      return null;
    }
  }

  #forgetJobs() {
    for (const job of this.#jobs.values()) job.leaving = true;
    this.#jobs.clear();
  }
}
