// These tests try a device with view scope on every route through which Beckon itself reads a file.
import { expect, test } from "bun:test";
import { rmSync, symlinkSync } from "node:fs";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";

const SECRET = "made-up-secret";

async function dotfiles(sandbox) {
  await sandbox.git(sandbox.home, "init");
  sandbox.write(".ssh/config", `${SECRET} tracked\n`);
  sandbox.write(".bashrc", "old\n");
  await sandbox.git(sandbox.home, "add", ".ssh/config", ".bashrc");
  await sandbox.git(sandbox.home, "commit", "-m", "Begin");
  sandbox.write(".ssh/id", SECRET);
}

/** Each lays out a home, and gives the session's folder and the files in its diff, or null if the diff is refused. */
const LAYOUTS = {
  async "a plain folder in a home of dotfiles"(sandbox) {
    await dotfiles(sandbox);
    sandbox.write(".ssh/config", "changed\n");
    return ["shop", ["shop/new.txt"]];
  },
  async "a folder whose name is a pattern"(sandbox) {
    await dotfiles(sandbox);
    sandbox.write("*/own.txt", "Own");
    return ["*", ["*/own.txt"]];
  },
  async "the home itself"(sandbox) {
    await dotfiles(sandbox);
    sandbox.write(".bashrc", "new\n");
    return [".", [".bashrc"]];
  },
  async "a subfolder of a project"(sandbox) {
    await sandbox.git(sandbox.path("shop"), "init");
    sandbox.write("shop/web/page.txt", "Own");
    return ["shop/web", ["new.txt", "web/page.txt"]];
  },
  async "a project whose settings move its tree to the home"(sandbox) {
    await sandbox.git(sandbox.path("shop"), "init");
    await sandbox.git(sandbox.path("shop"), "config", "core.worktree", sandbox.home);
    await dotfiles(sandbox);
    return ["shop", []];
  },
  async "a project that borrows another's repository"(sandbox) {
    await dotfiles(sandbox);
    sandbox.write("shop/.git", `gitdir: ${sandbox.path(".git")}\n`);
    return ["shop", null];
  },
  async "a folder that has become a link"(sandbox) {
    await dotfiles(sandbox);
    rmSync(sandbox.path("shop"), { recursive: true });
    symlinkSync(".ssh", sandbox.path("shop"));
    return ["shop", null];
  },
  async "links and a nested repository"(sandbox) {
    await sandbox.git(sandbox.path("shop"), "init");
    sandbox.write(".ssh/null", SECRET);
    symlinkSync("../.ssh", sandbox.path("shop/folder"));
    symlinkSync("../.ssh/null", sandbox.path("shop/file"));
    sandbox.write("shop/nested/key", SECRET);
    await sandbox.repository("shop/nested");
    return ["shop", ["file", "new.txt"]];
  },
  async "a linked worktree"(sandbox) {
    await sandbox.git(await sandbox.repository("main"), "worktree", "add", "../tree");
    sandbox.write("tree/own.txt", "Own");
    return ["tree", ["own.txt"]];
  },
  async "a project with the data folder in it"(sandbox) {
    await sandbox.git(sandbox.path("shop"), "init");
    sandbox.write("shop/data/secrets.json", SECRET);
    symlinkSync("shop/data", sandbox.paths.home);
    return ["shop", ["new.txt"]];
  },
  async "the data folder itself"(sandbox) {
    sandbox.write(".beckon/secrets.json", SECRET);
    await sandbox.git(sandbox.paths.home, "init");
    return [".beckon", null];
  },
};

describeWith(["git"], "what a device can read", () => {
  test.each(Object.keys(LAYOUTS))("the diff of a session in %s shows only its own files", async (layout) => {
    await using sandbox = new FleetSandbox();
    sandbox.write("shop/new.txt", "Own");
    const [project, files] = await LAYOUTS[layout](sandbox);
    const agent = new FakeAgent(sandbox, "one", { project });
    const timestamp = new Date(Date.now() + 60_000).toISOString();
    agent.record({ type: "user", uuid: "u", cwd: agent.cwd, timestamp, message: { content: "Hello" } });
    await sandbox.startDaemon();
    const viewer = await TlsClient.paired(sandbox, "Wall", "--scope", "view");
    const reply = await (await viewer.fetch("/v1/history/one/diff")).json();
    expect(JSON.stringify(reply)).not.toMatch(new RegExp(`${SECRET}|PRIVATE KEY`));
    expect(reply.files?.map(({ path }) => path) ?? reply.error.code).toEqual(files ?? "forbidden");
  });

  test("a request to overwrite a file shows what it holds only within the project", async () => {
    await using sandbox = new FleetSandbox();
    await dotfiles(sandbox);
    symlinkSync("../.ssh/id", sandbox.write("shop/own.txt", "Own words").replace("own.txt", "link"));
    await sandbox.startDaemon();
    const viewer = await TlsClient.paired(sandbox, "Wall", "--scope", "view");
    const shown = async (project, file) => {
      const agent = new FakeAgent(sandbox, crypto.randomUUID(), { project });
      await agent.prompt();
      // The agent's shell has left the project.
      const { id } = await agent.hold(
        "Write",
        { file_path: sandbox.path(file), content: "x" },
        { cwd: sandbox.path(".ssh") },
      );
      return (await (await viewer.fetch(`/v1/requests/${id}`)).json()).detail;
    };
    expect((await shown("shop", "shop/own.txt")).subject.diff).toContain("-Own words");
    for (const [project, file] of [
      ["shop", ".ssh/id"],
      ["shop", "shop/link"],
      [".", ".ssh/id"],
      [".beckon", ".beckon/certificate.pem"],
    ])
      expect(await shown(project, file)).toMatchObject({
        subject: { diff: "+x" },
        notes: ["Replaces all that the file holds."],
      });
  });
});
