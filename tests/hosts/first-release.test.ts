import { beforeAll, expect, test } from "bun:test";
import { mkdtempSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { $ } from "bun";
import { ROOT, Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeLinux } from "../harness/tools";
import { agentInTmux, printAtLogin, runningMachineFor } from "./machine";

const RELEASE_COMMIT = "38fbbab";

function suite() {
  const folder = mkdtempSync(join(tmpdir(), "release"));
  const old = join(folder, "dist/beckon");
  beforeAll(async () => {
    await $`git -C ${ROOT} archive ${RELEASE_COMMIT} | tar -x -C ${folder}`;
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
    await $`${process.execPath} scripts/lib/compile.ts`.cwd(folder);
  }, 90_000);

  test.each(["there", "here"])("with the old one %s, a session is listed, answered and focused", async (side) => {
    await using here = new Sandbox();
    if (side === "here") here.binary = old;
    await using there = await runningMachineFor(here, "build", {
      shell: "bash",
      ...(side === "there" && { binary: old }),
    });
    printAtLogin(there, "Welcome");
    await here.startDaemon();
    const [near, far] = [new Tmux(here), new Tmux(there)];
    await agentInTmux(here, near, "local");
    const remote = await agentInTmux(there, far, "remote");
    const { decision } = await remote.agent.hold("Bash", { command: "make deploy" });
    expect((await here.json("hosts", "add", "build")).hosts).toMatchObject([{ status: "connected", sessions: 1 }]);
    await here.json("approve", "remote");
    expect(await decision).toMatchObject({ behavior: "allow" });
    expect((await here.json("search", "walrus", "--host", "build")).results).toEqual([]);
    await near.attach("work");
    expect(await here.json("focus", "remote")).toMatchObject({ precision: "pane", terminals: ["tmux", "ssh", "tmux"] });
  });
}

// The suite builds that release from the project's history, which a shallow clone lacks.
if (process.env.BECKON_LIVE === "all")
  describeLinux(["sshd", "ssh", "tmux", "git"], "beside a machine that runs release 0.1.0", suite);
