import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { BY_AGENT_HEADER } from "../../src/core/model/routes";
import { openPage, review } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";

/** Starts a daemon with a pinned project, a root of projects, and folders and links that lie outside both. */
async function withProjects(sandbox) {
  sandbox.pretend();
  // A Mac opens a window of Terminal for a phone. The stand-in opens a tmux session instead.
  sandbox.program("osascript", `grep -q 'do script ("exec "' && tmux -f /dev/null new-session -d "exec $4" && echo ok`);
  sandbox.write(sandbox.paths.config, { projects: { roots: ["~/code"] } });
  for (const name of ["shop", "code/api", "code-secret", "secret"]) await sandbox.repository(name);
  for (const link of ["code/out", "shop/out"]) symlinkSync(sandbox.path("secret"), sandbox.path(link));
  await sandbox.startDaemon();
  await sandbox.json("projects", "pin", "shop");
}

describeWith(["tmux", "git"], "a paired device", () => {
  test("starts sessions only in allowed folders", async () => {
    await using sandbox = new FleetSandbox();
    await withProjects(sandbox);
    const phone = await TlsClient.paired(sandbox);
    const status = async (cwd) => (await phone.post("/v1/sessions", { cwd })).status;
    for (const path of ["secret", "code/../secret", "code/out", "shop/out", "shop/..", "code-secret", "missing"])
      expect([path, await status(`${sandbox.home}/${path}`)]).toEqual([path, 403]);
    expect(await status(sandbox.path("code/api"))).toBe(200);
  });

  test("starts a session in a listed permission mode, which an agent cannot", async () => {
    await using sandbox = new FleetSandbox();
    await withProjects(sandbox);
    const phone = await TlsClient.paired(sandbox);
    const wanted = { cwd: sandbox.path("shop"), agent: "claude", prompt: "Tidy up", mode: "plan" };
    expect((await (await phone.fetch("/v1/projects")).json()).modes.claude).toContain("plan");
    expect((await phone.post("/v1/sessions", { ...wanted, mode: "bypassPermissions" })).status).toBe(400);
    const asAgent = { method: "POST", body: JSON.stringify(wanted), headers: { [BY_AGENT_HEADER]: "0" } };
    expect((await sandbox.api("/v1/sessions", asAgent)).status).toBe(403);
    const { session } = await phone.post("/v1/sessions", wanted);
    expect(sandbox.startedWith(session).args).toEqual(["--permission-mode=plan", "--", "Tidy up"]);
  });
});

describeWith(["tmux", "git", "chromium"], "the fleet from a phone", () => {
  test("it drives a session from its start through keys and a queue to a resume", async () => {
    await using sandbox = new FleetSandbox();
    await withProjects(sandbox);
    const { page, button, problems } = await openPage(sandbox, (await sandbox.json("pair")).url);
    await page.getByRole("link", { name: "New" }).tap();
    await page.getByLabel("First prompt").fill("Tidy the tests");
    await review(page, "start");
    await button("Start").tap();
    await page.getByRole("link", { name: "Screen" }).tap();
    const { id } = (await sandbox.sessions()).find(({ project }) => project === "shop");
    expect(sandbox.startedWith(id).args).toEqual(["--", "Tidy the tests"]);
    await page.getByText("Pick one").waitFor();
    const { version } = await sandbox.json("peek", id);
    await button("Enter").tap();
    await page.getByText("picked").waitFor();
    expect((await sandbox.post(`/v1/sessions/${id}/keys`, { key: "Enter", version })).status).toBe(409);
    await review(page, "screen");

    await sandbox.json("notify", "--agent", "claude", "--session", id.split(":")[1], "--state", "working");
    await button("Back")
      .or(page.getByRole("link", { name: "Back" }))
      .tap();
    await page.getByRole("link", { name: "Queue" }).tap();
    for (const text of ["Write the docs", "Run the tests"]) {
      await page.getByLabel("Prompt").fill(text);
      await button("Add to the queue").tap();
      await page.locator(".queued", { hasText: text }).waitFor();
    }
    await button("Move up").last().tap();
    await page.getByText("1. Run the tests").waitFor();
    await button("Edit").last().tap();
    await page.getByLabel("Prompt").fill("Write the guide");
    await button("Save").tap();
    await page.getByText("2. Write the guide").waitFor();
    await review(page, "queue");

    await sandbox.json("kill", id);
    await page.evaluate(() => location.assign("#view=start"));
    await button("Resume in shop").tap();
    await page.getByRole("link", { name: "Screen" }).waitFor();
    expect(sandbox.startedWith(id).args[0]).toBe("--resume");
    expect(problems).toEqual([]);
  });
});
