// A device that may only look, against every route through which Beckon itself reads a file.
import { expect, test } from "bun:test";
import { rmSync, symlinkSync } from "node:fs";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { Yard } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";

const SECRET = "made-up-secret";

async function dotfiles(yard) {
  await yard.git(yard.home, "init");
  yard.write(".ssh/config", `${SECRET} tracked\n`);
  yard.write(".bashrc", "old\n");
  await yard.git(yard.home, "add", ".ssh/config", ".bashrc");
  await yard.git(yard.home, "commit", "-m", "Begin");
  yard.write(".ssh/id", SECRET);
}

/** Each lays out a home, and gives the session's folder and the files that its diff has. Null if it is refused. */
const LAYOUTS = {
  async "a plain folder in a home of dotfiles"(yard) {
    await dotfiles(yard);
    yard.write(".ssh/config", "changed\n");
    return ["shop", ["shop/new.txt"]];
  },
  async "a folder whose name is a pattern"(yard) {
    await dotfiles(yard);
    yard.write("*/own.txt", "Own");
    return ["*", ["*/own.txt"]];
  },
  async "the home itself"(yard) {
    await dotfiles(yard);
    yard.write(".bashrc", "new\n");
    return [".", [".bashrc"]];
  },
  async "a subfolder of a project"(yard) {
    await yard.git(yard.path("shop"), "init");
    yard.write("shop/web/page.txt", "Own");
    return ["shop/web", ["new.txt", "web/page.txt"]];
  },
  async "a project whose settings move its tree to the home"(yard) {
    await yard.git(yard.path("shop"), "init");
    await yard.git(yard.path("shop"), "config", "core.worktree", yard.home);
    await dotfiles(yard);
    return ["shop", []];
  },
  async "a project that borrows another's repository"(yard) {
    await dotfiles(yard);
    yard.write("shop/.git", `gitdir: ${yard.path(".git")}\n`);
    return ["shop", null];
  },
  async "a folder that has become a link"(yard) {
    await dotfiles(yard);
    rmSync(yard.path("shop"), { recursive: true });
    symlinkSync(".ssh", yard.path("shop"));
    return ["shop", null];
  },
  async "links and a nested repository"(yard) {
    await yard.git(yard.path("shop"), "init");
    yard.write(".ssh/null", SECRET);
    symlinkSync("../.ssh", yard.path("shop/folder"));
    symlinkSync("../.ssh/null", yard.path("shop/file"));
    yard.write("shop/nested/key", SECRET);
    await yard.repository("shop/nested");
    return ["shop", ["file", "new.txt"]];
  },
  async "a linked worktree"(yard) {
    await yard.git(await yard.repository("main"), "worktree", "add", "../tree");
    yard.write("tree/own.txt", "Own");
    return ["tree", ["own.txt"]];
  },
  async "a project with the data folder in it"(yard) {
    await yard.git(yard.path("shop"), "init");
    yard.write("shop/data/secrets.json", SECRET);
    symlinkSync("shop/data", yard.paths.home);
    return ["shop", ["new.txt"]];
  },
  async "the data folder itself"(yard) {
    yard.write(".beckon/secrets.json", SECRET);
    await yard.git(yard.paths.home, "init");
    return [".beckon", null];
  },
};

describeWith(["git"], "what a device can read", () => {
  test.each(Object.keys(LAYOUTS))("the changes of a session in %s", async (layout) => {
    await using yard = new Yard();
    yard.write("shop/new.txt", "Own");
    const [project, files] = await LAYOUTS[layout](yard);
    const agent = new FakeAgent(yard, "one", { project });
    const timestamp = new Date(Date.now() + 60_000).toISOString();
    agent.record({ type: "user", uuid: "u", cwd: agent.cwd, timestamp, message: { content: "Hello" } });
    await yard.startDaemon();
    const viewer = await TlsClient.paired(yard, "Wall", "--scope", "view");
    const reply = await (await viewer.fetch("/v1/history/one/diff")).json();
    expect(JSON.stringify(reply)).not.toMatch(new RegExp(`${SECRET}|PRIVATE KEY`));
    expect(reply.files?.map(({ path }) => path) ?? reply.error.code).toEqual(files ?? "forbidden");
  });

  test("a request to overwrite a file shows what it holds only within the project", async () => {
    await using yard = new Yard();
    await dotfiles(yard);
    symlinkSync("../.ssh/id", yard.write("shop/own.txt", "Own words").replace("own.txt", "link"));
    await yard.startDaemon();
    const viewer = await TlsClient.paired(yard, "Wall", "--scope", "view");
    const shown = async (project, file) => {
      const agent = new FakeAgent(yard, crypto.randomUUID(), { project });
      await agent.prompt();
      // The agent's shell has left the project.
      const { id } = await agent.hold(
        "Write",
        { file_path: yard.path(file), content: "x" },
        { cwd: yard.path(".ssh") },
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
