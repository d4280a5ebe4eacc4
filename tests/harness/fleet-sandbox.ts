// Adds tmux, git and an agent on the PATH to a sandbox, for tests that start sessions.
import { rmSync } from "node:fs";
import { claude } from "../../src/agents/claude";
import { shellWord } from "../../src/core/text";
import { hookLine } from "../../src/system/hook";
import { Cli } from "../agents/cli";
import { workbench } from "../agents/run";
import { Sandbox } from "./sandbox";
import { Tmux } from "./tmux";

/** A home whose usual tmux server, which Beckon may start, ends with it. */
export class FleetSandbox extends Sandbox {
  constructor() {
    super();
    this.tmux = new Tmux(this, `tmux-${process.getuid()}/default`);
  }

  git(folder, ...args) {
    return this.output(["git", "-c", "user.name=T", "-c", "user.email=t@example.com", ...args], { cwd: folder });
  }

  async repository(name) {
    const folder = this.path(name);
    rmSync(`${folder}/.git`, { recursive: true, force: true });
    this.write(`${name}/README`, "Hello\n");
    for (const args of [
      ["init", "-b", "main"],
      ["add", "."],
      ["commit", "-m", "Begin"],
    ])
      await this.git(folder, ...args);
    return folder;
  }

  /** Puts a real agent on the PATH, set up and talking to a stand-in model. */
  async install(kind) {
    const cli = new Cli(this, await workbench(this), kind);
    const variables = Object.entries({
      ...kind.env(cli),
      HTTPS_PROXY: "http://127.0.0.1:9",
      NO_PROXY: "127.0.0.1,localhost",
    });
    this.program(
      kind.name,
      `exec env ${[...variables.map((pair) => pair.join("=")), ...kind.command([])].map(shellWord).join(" ")} "$@"`,
    );
    await this.repository("shop");
    await this.json("setup", kind.name);
    return cli;
  }

  /** A stand-in for Claude Code that notes how it was started, reports a turn, and then reads lines. */
  pretend() {
    const hook = (event) =>
      `printf '{"session_id":"%s","cwd":%s,"hook_event_name":"${event}","prompt":"Go","source":"startup"}' "$id" "$cwd" | CLAUDE_PID=$$ sh -c ${shellWord(hookLine(this.paths, claude))}`;
    const cwd = `${shellWord(process.execPath)} -e 'console.log(JSON.stringify(process.cwd()))'`;
    this.program(
      "claude",
      [
        `id=s$$; [ "$1" != --resume ] || id=$2; cwd=$(${cwd})`,
        `printf '%s\\0' "$PWD" "$MADE_UP_KEY" "$CLAUDECODE" "$@" >"$HOME/started-$id"`,
        `printf %s "\${CLAUDE_CONFIG_DIR-unset}" >"$HOME/folder-$id"`,
        ...["SessionStart", "UserPromptSubmit", "Stop"].map(hook),
        `echo 'Pick one'; while read -r line; do echo "picked $line"; done`,
      ].join("\n"),
    );
  }

  startedWith(id) {
    const [cwd, key, mark, ...args] = this.read(`started-${id.split(":")[1]}`)
      .split("\0")
      .slice(0, -1);
    return { cwd, key, mark, args };
  }
}
