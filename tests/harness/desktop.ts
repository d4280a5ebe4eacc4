// Runs a real X11 desktop with dunst, for tests of windows and banners.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./sandbox";
import { until } from "./wait";

export const X11_PROGRAMS = ["Xvfb", "openbox", "xterm", "xdotool"];
export const BANNER_PROGRAMS = ["dbus-daemon", "dunst", "dunstctl", "notify-send"];

export async function firstLine(stream) {
  let text = "";
  for await (const chunk of stream.values({ preventCancel: true })) {
    text += Buffer.from(chunk);
    if (text.includes("\n")) break;
  }
  return text.trim();
}

/** A session bus of the sandbox's own, which starts no service by itself. */
export async function startBus(sandbox) {
  const config = sandbox.write(
    join(sandbox.tmp, "bus.conf"),
    `<busconfig><type>session</type><listen>unix:path=${sandbox.tmp}/bus</listen><policy context="default">
     <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`,
  );
  const daemon = sandbox.spawn(["dbus-daemon", `--config-file=${config}`, "--nofork", "--print-address"], {
    stdout: "pipe",
  });
  sandbox.env.DBUS_SESSION_BUS_ADDRESS = await firstLine(daemon.stdout);
}

/** A display with a window manager. All that the sandbox starts from here on is on it. */
export class Desktop {
  static async start(sandbox) {
    const options = ["-displayfd", "1", "-screen", "0", "1100x700x24", "-nolisten", "tcp", "-noreset"];
    sandbox.env.DISPLAY = `:${await firstLine(sandbox.spawn(["Xvfb", ...options], { stdout: "pipe" }).stdout)}`;
    const ready = join(sandbox.tmp, "managed");
    sandbox.spawn(["openbox", "--startup", `touch ${ready}`]);
    await until("the window manager", () => Bun.file(ready).exists());
    return new Desktop(sandbox);
  }

  constructor(sandbox) {
    this.sandbox = sandbox;
  }

  xdotool(...args) {
    return this.sandbox.output(["xdotool", ...args.map(String)]);
  }

  /** Starts a program and waits until its window is the active one. */
  async openWindow(command, options) {
    const { pid } = this.sandbox.spawn(command, options);
    const search = ["xdotool", "search", "--all", "--onlyvisible", "--pid", String(pid)];
    const id = await until(`the window of ${command[0]}`, async () => (await this.sandbox.run(search)).stdout.trim());
    await this.activate(id);
    return { pid, id };
  }

  xterm(command, geometry = "110x34+0+0") {
    return this.openWindow(["xterm", "-fa", "DejaVu Sans Mono", "-fs", "10", "-geometry", geometry, "-e", ...command]);
  }

  async activate(id) {
    await until("the window to be active", async () => {
      await this.sandbox.run(["xdotool", "windowactivate", id]);
      return (await this.activeWindow()) === id;
    });
  }

  async activeWindow() {
    return (await this.sandbox.run(["xdotool", "getactivewindow"])).stdout.trim();
  }

  /** Starts a session bus with dunst on it. */
  async startNotifications() {
    await startBus(this.sandbox);
    await this.startDunst();
  }

  /** Starts dunst in place of any that runs. It reads the sandbox's settings, or else uses its built-in ones. */
  async startDunst(...flags) {
    const { sandbox } = this;
    this.dunst?.kill("SIGKILL");
    await this.dunst?.exited;
    this.dunst = sandbox.spawn(["dunst", ...flags], { env: { XDG_CONFIG_DIRS: sandbox.tmp } });
    await until("dunst", async () => (await sandbox.run(["dunstctl", "count"])).code === 0);
  }

  async bannersShowing() {
    return Number(await this.sandbox.output(["dunstctl", "count", "displayed"]));
  }

  /** The banners that have come and gone, oldest first. */
  async pastBanners() {
    const [history] = JSON.parse(await this.sandbox.output(["dunstctl", "history"])).data;
    return history
      .map(({ summary, body, appname }) => ({ app: appname.data, title: summary.data, body: body.data }))
      .reverse();
  }

  /** With dunst's default settings it is the middle button that runs a banner's action. */
  async clickBanner(button = "middle") {
    const search = ["xdotool", "search", "--onlyvisible", "--class", "Dunst"];
    const id = await until("the banner's window", async () => (await this.sandbox.run(search)).stdout.trim());
    await this.xdotool("mousemove", "--window", id, 120, 25, "click", { left: 1, middle: 2 }[button]);
  }

  /** Screenshots are kept under dist/screenshots for a person to look at. */
  async screenshot(name) {
    const path = join(ROOT, `dist/screenshots/${name}.png`);
    mkdirSync(join(path, ".."), { recursive: true });
    await this.sandbox.output(["import", "-window", "root", path]);
    return path;
  }
}
