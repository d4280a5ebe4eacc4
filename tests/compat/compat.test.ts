import { expect, test } from "bun:test";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TlsClient } from "../harness/device";
import { HistorySandbox } from "../harness/transcript-rows";
import { fill, storedIn } from "./sample";
import { surfaceOf } from "./surface";

const DATA = join(import.meta.dir, "data");

test("every command, flag, route, JSON field and config key that was promised is still there, and each new one is promised", async () => {
  await using home = new HistorySandbox();
  await home.startDaemon();
  await fill(home);
  expect(await surfaceOf(home)).toEqual(
    readFileSync(join(import.meta.dir, "surface.txt"), "utf8")
      .trim()
      .split("\n"),
  );
});

test.each(readdirSync(DATA))("the data folder %s opens whole, with its transcripts gone", async (name) => {
  await using home = new HistorySandbox();
  mkdirSync(home.paths.home);
  await home.output(["tar", "-xzf", join(DATA, name), "--no-same-owner", "-C", home.paths.home]);
  const { token, stored } = JSON.parse(home.read(`${home.paths.home}/expected.json`));
  // Which agents are installed is a fact about this machine, and was never stored.
  delete stored.projects.agents;
  // History now shows the name that the user gave a session, where the first release showed its title.
  const { history, "search walrus": search, "show a": show, "review a": review } = stored;
  for (const past of [...history.sessions, ...search.results, show.session, review])
    if (past.session === "claude:a") past.title = stored.session.title;
  await home.startDaemon();
  expect(await storedIn(home)).toMatchObject(stored);
  const phone = Object.assign(new TlsClient((await home.json("pair")).url), { token });
  expect((await phone.fetch("/v1/me")).status).toBe(200);
  expect((await home.beckon("channels", "test")).stdout).toContain("could not be reached");
});
