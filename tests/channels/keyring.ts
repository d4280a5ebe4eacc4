import { existsSync, mkdirSync } from "node:fs";
import { until } from "../harness/wait";

/**
 * The real gnome-keyring, on a bus of the sandbox's own. It also plays the Mac's keychain, whose calls block for as long
 * as their dialog stays and fail when it is denied (steipete/CodexBar, docs/keychain-prompts.md).
 */
export class Keyring {
  #sandbox;
  #bus;
  #daemon;

  constructor(sandbox) {
    this.#sandbox = sandbox;
    sandbox.env.DBUS_SESSION_BUS_ADDRESS = `unix:path=${sandbox.tmp}/bus`;
  }

  async start() {
    const sandbox = this.#sandbox;
    // Beckon uses a Mac's keychain only from a home that has this folder, so no test on a real Mac may make it.
    if (process.platform !== "linux") throw new Error("This keyring is for Linux.");
    mkdirSync(sandbox.path("Library/Keychains"), { recursive: true });
    const config = sandbox.write(
      "bus.conf",
      `<busconfig><type>session</type><listen>${sandbox.env.DBUS_SESSION_BUS_ADDRESS}</listen><policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`,
    );
    this.#bus = sandbox.spawn(["dbus-daemon", "--nofork", `--config-file=${config}`]);
    sandbox.defer(() => this.resume());
    await until("the bus", () => existsSync(`${sandbox.tmp}/bus`));
    await this.unlock();
  }

  /** gnome-keyring takes the password only as it starts. */
  async unlock() {
    this.#daemon?.kill();
    await this.#daemon?.exited;
    this.#daemon = this.#sandbox.spawn(["gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"], {
      stdin: Buffer.from("made-up"),
      stderr: Bun.file(`${this.#sandbox.tmp}/keyring.log`),
    });
    await until("the keyring", async () => (await this.#call("ReadAlias", "string:default")).stdout.includes("login"));
  }

  /** No program is there to show its prompts, so each counts as dismissed. */
  lock() {
    return this.#call("Lock", "array:objpath:/org/freedesktop/secrets/collection/login");
  }

  prompts() {
    return this.#sandbox.read(`${this.#sandbox.tmp}/keyring.log`).split("couldn't create system prompt").length - 1;
  }

  /** Stops the bus, since a call to a stopped keyring gives up after two seconds. */
  hang() {
    this.#bus.kill("SIGSTOP");
  }

  resume() {
    this.#bus.kill("SIGCONT");
  }

  #call(method, argument) {
    const service = ["--dest=org.freedesktop.secrets", "/org/freedesktop/secrets"];
    return this.#sandbox.run([
      "dbus-send",
      "--print-reply",
      ...service,
      `org.freedesktop.Secret.Service.${method}`,
      argument,
    ]);
  }
}
