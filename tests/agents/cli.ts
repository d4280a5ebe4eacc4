import { until } from "../harness/wait";
import { StandInModel } from "./model";

/** A command that needs approval, and then runs until `finishJob` is called. */
export const JOB = "sh job.sh";

/** A dialog ignores keys for a moment after it opens. */
const KEY_GUARD_MS = 1_200;

/** Where there is no private network, this sends an agent's calls to its vendor to loopback instead. */
const NO_WAY_OUT = { HTTPS_PROXY: "http://127.0.0.1:9", NO_PROXY: "127.0.0.1,localhost" };

/** A real agent CLI in a pane of the sandbox's tmux, talking to a stand-in model. `kind` is one of `clis/`. */
export class Cli {
  constructor(sandbox, tmux, kind, model) {
    Object.assign(this, { sandbox, tmux, kind, model: model ?? new StandInModel(), project: sandbox.path("shop") });
    if (model) return;
    sandbox.defer(() => this.model.stop());
    sandbox.write("shop/.git/HEAD", "ref: refs/heads/main\n");
    sandbox.write("shop/job.sh", "for i in $(seq 1200); do [ -e finished ] && exit; sleep 0.05; done\n");
    kind.configure(this);
  }

  /** Opens a new window, which stays hidden behind the session's first. */
  async launch(args = [], env = {}, wrapper = []) {
    const variables = Object.entries({ ...NO_WAY_OUT, ...this.kind.env(this), ...env }).flatMap(([name, value]) => [
      "-e",
      `${name}=${value}`,
    ]);
    this.pane = await this.tmux.open(
      "new-window",
      "-c",
      this.project,
      ...variables,
      ...wrapper,
      "env",
      ...this.kind.command(args),
    );
  }

  screen() {
    return this.tmux.screen(this.pane);
  }

  /** Waits until the screen matches a pattern, or passes a test. */
  shows(expected, limitMs) {
    const matches = (screen) => (expected instanceof RegExp ? expected.test(screen) : expected(screen));
    return until(
      async () => `the screen to show ${expected}:\n${await this.screen()}`,
      async () => matches(await this.screen()),
      limitMs,
    );
  }

  /** Waits until the screen shows something, and a key would count. */
  async takesKeysAt(expected, limitMs) {
    await this.shows(expected, limitMs);
    await Bun.sleep(KEY_GUARD_MS);
  }

  async choose(dialog, key, limitMs) {
    await this.takesKeysAt(dialog, limitMs);
    await this.press(key);
  }

  press(...keys) {
    return this.tmux.run("send-keys", "-t", this.pane.id, ...keys);
  }

  async type(text) {
    const shown = (screen) => screen.split("\n").slice(-45).join("\n").includes(text.replace(/^!/, ""));
    await this.press("-l", text);
    // An agent that is still starting drops keys.
    await this.shows(shown, 8_000).catch(async () => {
      await this.press("C-u");
      await this.press("-l", text);
      await this.shows(shown);
    });
    // An agent would take an Enter right behind the text as part of a paste.
    await Bun.sleep(400);
  }

  async enter(text) {
    await this.type(text);
    await this.press("Enter");
  }

  finishJob() {
    this.sandbox.write("shop/finished", "");
  }
}
