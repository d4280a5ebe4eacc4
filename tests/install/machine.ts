import { existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { describeRelease } from "../../scripts/lib/release";
import { Client } from "../../src/cli/client";
import { ROOT, Sandbox } from "../harness/sandbox";

export const RELEASE = join(ROOT, "dist/release");
/** The installer's tests need these. Only Linux has setpriv, which keeps the tests away from a real Mac's launchd. */
export const INSTALL_PROGRAMS = ["curl", "python3", "setpriv"];
const THIS_SYSTEM = `linux-${process.arch}`;

/** A new user's machine, with no Bun, Node or checkout on its PATH, and a release served on loopback. */
export class Machine extends Sandbox {
  release = RELEASE;
  /** Answers a request in place of the release, if it returns something. */
  interfere = () => null;

  constructor(options) {
    if (process.platform !== "linux") throw new Error("On a Mac, the installer would reach the real launchd.");
    super(options);
    const fetch = (request) => {
      const name = new URL(request.url).pathname.slice(1);
      const file = join(this.release, name);
      return (
        this.interfere(name, Bun.file(file)) ||
        (existsSync(file) ? new Response(Bun.file(file)) : new Response("", { status: 404 }))
      );
    };
    const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
    this.defer(() => server.stop(true));
    this.url = `http://127.0.0.1:${server.port}`;
    for (const name of ["bun", "node", "npm"]) this.program(name, `echo "${name} is not installed" >&2; exit 127`);
    // A failing test may have left the daemon of an uninstalled Beckon running.
    const { binary } = this;
    this.defer(() => this.run([binary, "stop"]));
    this.binary = this.paths.binary;
  }

  /** Runs the README's install command. */
  install({ flags = "", env, shell = "sh", under = [] } = {}) {
    const line = `curl -fsSL "$0/install.sh" | ${shell} -s -- ${flags}`;
    return this.run([...under, "sh", "-c", line, this.url], { env: { BECKON_RELEASE_URL: this.url, ...env } });
  }

  async installs(options) {
    const { code, stdout, stderr } = await this.install(options);
    if (code !== 0) throw new Error(`The installer exited with ${code}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** Serves a release of one archive, whose content `fill` puts in a folder. */
  async publish(fill, { system = THIS_SYSTEM, ...stamp } = {}) {
    const [content, release] = ["content", "release"].map((name) => mkdtempSync(join(this.tmp, name)));
    await fill(content);
    // Compressing a build takes several seconds, so this archive only stores it.
    const tar = Bun.spawn(["tar", "-cf", "-", "-C", content, ...readdirSync(content).sort()]);
    await Bun.write(join(release, `beckon-${system}.tar.gz`), Bun.gzipSync(await tar.stdout.bytes(), { level: 0 }));
    describeRelease(release, stamp);
    this.release = release;
  }

  /** Every entry of the home, with its mode and its bytes or target. */
  snapshot() {
    return readdirSync(this.home, { recursive: true })
      .sort()
      .map((name) => {
        const stats = lstatSync(this.path(name));
        const content = stats.isFile()
          ? Bun.hash(readFileSync(this.path(name)))
          : stats.isSymbolicLink()
            ? readlinkSync(this.path(name))
            : "";
        return `${name} ${stats.mode.toString(8)} ${content}`;
      });
  }

  /** Gives null if no daemon answers. */
  daemonPid() {
    return new Client(this.paths).health().then((health) => health?.pid ?? null);
  }

  /** The calls that stand-ins have logged, and those among them that the real programs would refuse. */
  calls() {
    return this.read(join(this.tmp, "calls"));
  }

  misuse() {
    return this.read(join(this.tmp, "calls.misused"));
  }

  /** A stand-in that logs its calls. Its body runs `refuse` for arguments that the real program would not take. */
  standIn(name, body) {
    const refuse = `refuse() { echo "$call" | tee -a '${this.tmp}/calls.misused' >&2; exit 64; }`;
    this.program(name, `call="${name} $*"\necho "$call" >>'${this.tmp}/calls'\n${refuse}\n${body}`);
  }

  /** What doctor finds under each of these names. */
  async findings(...names) {
    const { checks } = JSON.parse((await this.beckon("doctor", "--json")).stdout);
    return names.map((name) => checks.find((check) => check.name === name));
  }
}
