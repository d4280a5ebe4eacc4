import { afterAll, beforeAll, expect, test } from "bun:test";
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
    let sandbox, tmux, pane;
    const type = (...keys) => tmux.run("send-keys", "-t", pane.id, ...keys);
    const shows = (pattern) =>
      until(
        async () => `${pattern} in:\n${await tmux.screen(pane)}`,
        async () => pattern.exec(await tmux.screen(pane)),
      );

    beforeAll(async () => {
      sandbox = new Sandbox();
      symlinkSync(sandbox.binary, join(sandbox.bin, "beckon"));
      await sandbox.startDaemon();
      await new FakeAgent(sandbox, "5f0c1e2a").ask();
      await sandbox.reaches("claude:5f0c1e2a", "approval");
      tmux = new Tmux(sandbox);
      pane = await tmux.open("new-session", "-x", "120", "-y", "40", ...command);
      await type(`${load}; printf '%s\\n' lo'a'ded`, "Enter");
      await shows(/loaded/);
    });
    afterAll(() => sandbox[Symbol.asyncDispose]());

    test.each([
      ["command", "unin", "uninstall"],
      ["flag", "uninstall --pu", "uninstall --purge"],
      ["agent", "setup cl", "setup claude"],
      ["choice", "usage wee", "usage weekly"],
      ["session", "focus 5f", "focus 5f0c1e2a"],
    ])("Tab completes the %s in `%s`", async (kind, typed, completed) => {
      await type("C-u", `beckon ${typed}`, "Tab");
      await shows(new RegExp(`beckon ${completed}`));
      // The screen also shows mere suggestions, so the shell is made to print the words that are really on its line.
      await type("C-a", `echo ${kind}'=' `, "Enter");
      const [, words] = await shows(new RegExp(`${kind}= (.*)`));
      expect(words).toBe(`beckon ${completed}`);
    });
  });
}
