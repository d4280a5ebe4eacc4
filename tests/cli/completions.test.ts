import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { ON_MAC, Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const SHELLS = {
  // macOS's bash 3.2 sources nothing from a pipe.
  bash: [["bash", "--norc"], ON_MAC ? 'eval "$(beckon completions bash)"' : "source <(beckon completions bash)"],
  zsh: [["zsh", "-f"], "autoload compinit; compinit -u; source <(beckon completions zsh)"],
  fish: [["fish", "--no-config"], "beckon completions fish | source"],
};

for (const [name, [command, load]] of Object.entries(SHELLS)) {
  describeWith(["tmux", name], `completions in a real ${name}`, () => {
    test("complete commands, flags, agents and sessions", async () => {
      await using sandbox = new Sandbox();
      symlinkSync(sandbox.binary, join(sandbox.bin, "beckon"));
      await sandbox.startDaemon();
      await new FakeAgent(sandbox, "5f0c1e2a").ask();
      await sandbox.reaches("claude:5f0c1e2a", "approval");
      const tmux = new Tmux(sandbox);
      const pane = await tmux.open("new-session", "-x", "120", "-y", "40", ...command);
      const type = (...keys) => tmux.run("send-keys", "-t", pane.id, ...keys);
      const shows = (text) =>
        until(
          async () => `${text} in:\n${await tmux.screen(pane)}`,
          async () => (await tmux.screen(pane)).includes(text),
        );
      await type(`${load}; printf '%s\\n' lo'a'ded`, "Enter");
      await shows("loaded");

      for (const [typed, completed] of [
        ["unin", "uninstall"],
        ["uninstall --pu", "uninstall --purge"],
        ["setup cl", "setup claude"],
        ["usage wee", "usage weekly"],
        ["focus 5f", "focus 5f0c1e2a"],
      ]) {
        await type("C-u", `beckon ${typed}`, "Tab");
        expect(await shows(`beckon ${completed}`)).toBe(true);
      }
    });
  });
}
