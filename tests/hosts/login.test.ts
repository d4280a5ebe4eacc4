import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { overSsh, ownOutput } from "../../src/hosts/ssh";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeLinux } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { machineFor, printAtLogin, runningMachineFor } from "./machine";

const ALL = process.env.BECKON_LIVE === "all";
const SHELLS = ["sh", "bash", "fish", "tcsh"];
const TITLE = 'Welcome {"id":1\n\x1b]0;build\x07';
const AWKWARD = { barePath: true, config: ["RemoteCommand tmux new -A", "RequestTTY force"] };

describeLinux(
  ["sshd", "ssh", ...SHELLS],
  "a host with talkative login scripts, a bare PATH and a RemoteCommand",
  () => {
    describe.each(SHELLS)("under %s", (shell) => {
      const sandboxes = new AsyncDisposableStack();
      let here;
      let added;
      beforeAll(async () => {
        here = sandboxes.use(new Sandbox());
        const there = sandboxes.use(await runningMachineFor(here, "build", { shell, ...AWKWARD }));
        printAtLogin(there, TITLE);
        const agent = new FakeAgent(there, "a");
        agent.record(said("Find the walrus"), reply("m", 70));
        await Promise.all([here.startDaemon(), agent.ask().then(() => agent.reaches("approval"))]);
        added = await here.json("hosts", "add", "build");
      }, 90_000);
      afterAll(() => sandboxes.disposeAsync(), 90_000);

      test("a session that waits there is listed as soon as the host is added", () => {
        expect(added.hosts).toMatchObject([{ status: "connected", sessions: 1 }]);
      });

      test("its history is searched", async () => {
        expect((await here.json("search", "walrus", "--host", "build")).results).toMatchObject([{ host: "build" }]);
      });

      test("a command's input, quoting and output come through unchanged", async () => {
        const word = String.raw`it's \\ "a" \' !b $c %d`;
        const { stdout } = await here.run(overSsh("build", `cat; printf %s '${word.replaceAll("'", `'"'"'`)}'`), {
          input: ">",
        });
        expect(stdout).toStartWith(TITLE);
        expect(ownOutput(stdout)).toBe(`>${word}`);
      });
    });

    test.each(SHELLS)("under %s, a daemon that was stopped there is given as the cause", async (shell) => {
      await using here = new Sandbox();
      await using there = await runningMachineFor(here, "build", { shell, ...AWKWARD });
      printAtLogin(there, TITLE);
      await here.startDaemon();
      await here.json("hosts", "add", "build");
      await there.json("stop");
      await until("the cause", async () =>
        /^Beckon (has stopped|is not running) there\./.test((await here.json("hosts")).hosts[0].problem),
      );
    });

    test.each(
      ALL
        ? SHELLS.flatMap((shell) => [
            [shell, TITLE],
            [shell, "Welcome\n"],
          ])
        : [],
    )("under %s, it is installed while the login prints %j", async (shell, text) => {
      await using here = new Sandbox();
      await using there = await machineFor(here, "build", { shell, ...AWKWARD });
      printAtLogin(there, text);
      there.trust();
      there.defer(() => there.beckon("stop"));
      await here.startDaemon();
      expect((await here.json("hosts", "add", "build", "--install")).hosts).toMatchObject([{ status: "connected" }]);
    });

    test("a login script that exits is not taken for a missing Beckon", async () => {
      await using here = new Sandbox();
      await using there = await machineFor(here, "build", { shell: "bash" });
      there.trust();
      there.write(".bashrc", "exec no-such-shell\n");
      await here.startDaemon();
      expect((await here.beckon("hosts", "add", "build")).stderr).toMatch(/Check its login scripts.*no-such-shell/);
    });
  },
);
