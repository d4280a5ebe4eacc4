// Runs mako, for tests of banners on Wayland.
import { until } from "./wait";

/** `makoctl` is a script around `busctl`. */
export const MAKO_PROGRAMS = ["dbus-daemon", "mako", "makoctl", "busctl", "notify-send"];

/** The real mako, on the sandbox's Wayland desktop and session bus. */
export class Mako {
  #process;

  constructor(sandbox) {
    this.sandbox = sandbox;
  }

  /** Starts mako in place of any that runs. */
  async start(...flags) {
    this.#process?.kill("SIGKILL");
    await this.#process?.exited;
    this.#process = this.sandbox.spawn(["mako", ...flags]);
    await until("mako", async () => (await this.sandbox.run(["makoctl", "list"])).code === 0);
  }

  async banners() {
    const [list] = JSON.parse(await this.sandbox.output(["makoctl", "list"])).data;
    return list.map(({ summary, body, actions }) => ({ title: summary.data, body: body.data, actions: actions.data }));
  }

  /** Waits until exactly so many show, and gives them. */
  shows(amount) {
    return until(`${amount} of mako's banners`, async () => {
      const banners = await this.banners();
      return banners.length === amount && banners;
    });
  }
}
