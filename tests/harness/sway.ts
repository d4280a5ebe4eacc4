// Runs a real Wayland desktop, for tests of windows and banners.
import { join } from "node:path";
import { until } from "./wait";

export const SWAY_PROGRAMS = ["sway", "swaymsg", "unshare"];

const HEADLESS = { WLR_BACKENDS: "headless", WLR_RENDERER: "pixman", WLR_LIBINPUT_NO_DEVICES: "1" };
/** sway refuses to run as root. In a user namespace it takes itself for another user, and still owns the sandbox. */
const NOT_AS_ROOT = ["unshare", "--map-user=1000", "--map-group=1000"];

/** A Wayland desktop with no screen. All that the sandbox starts from here on is on it. */
export class Sway {
  static async start(sandbox) {
    const variables = join(sandbox.tmp, "sway.env");
    const config = `xwayland disable\nswaybg_command -\nexec printenv WAYLAND_DISPLAY SWAYSOCK >${variables}\n`;
    const file = sandbox.write(join(sandbox.tmp, "sway.conf"), config);
    sandbox.spawn([...NOT_AS_ROOT, "sway", "--config", file], { env: HEADLESS });
    const [, display, socket] = await until("sway", () => /^(.+)\n(.+)\n/.exec(sandbox.read(variables)));
    Object.assign(sandbox.env, { WAYLAND_DISPLAY: display, SWAYSOCK: socket });
    return new Sway(sandbox, socket);
  }

  constructor(sandbox, socket) {
    this.sandbox = sandbox;
    this.socket = socket;
  }

  async msg(...args) {
    return JSON.parse(await this.sandbox.output(["swaymsg", "--socket", this.socket, "--raw", ...args]));
  }

  async windows() {
    const within = (node) => [node, ...[...node.nodes, ...node.floating_nodes].flatMap(within)];
    return within(await this.msg("--type", "get_tree")).filter(({ pid }) => pid);
  }

  /** Starts a program on a workspace of its own, and waits until its window is the active one. */
  async openWindow(command, options) {
    await this.msg("workspace", String((await this.windows()).length + 1));
    const { pid } = this.sandbox.spawn(command, options);
    const shown = async () => (await this.windows()).find((window) => window.pid === pid && window.focused);
    return { pid, id: (await until(`the window of ${command[0]}`, shown)).id };
  }

  async activeWindow() {
    return (await this.windows()).find(({ focused }) => focused)?.id;
  }
}
