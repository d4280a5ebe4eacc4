import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { BY_AGENT_HEADER } from "../../src/core/model/routes";
import { TlsClient } from "../harness/device";
import { describeEngines } from "../harness/engines";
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

describeWith(["tmux", "git"], "the fleet", () => {
  describeEngines("from a phone", (engine) => {
    test("it drives a session from its start through keys and a queue to its end and a resume", async () => {
      await using sandbox = new FleetSandbox();
      await withProjects(sandbox);
      const tab = await engine.open(sandbox, (await sandbox.json("pair")).url);
      await tab.link("New").tap();
      await tab.byRole("textbox", "First prompt").fill("Tidy the tests");
      await tab.byRole("combobox", "Permission mode").evaluate((select) => {
        select.value = "plan";
        select.dispatchEvent(new Event("input"));
      });
      await tab.review("start");
      await tab.button("Start").tap();
      await tab.link("Terminal").tap();
      const { id } = (await sandbox.sessions()).find(({ project }) => project === "shop");
      expect(sandbox.startedWith(id).args.join(" ")).toMatch(/^--permission-mode[ =]plan -- Tidy the tests$/);
      await tab.byText("Pick one").waitFor();
      const { version } = await sandbox.json("peek", id);
      await tab.button("Enter").tap();
      await tab.byText("picked").waitFor();
      expect((await sandbox.post(`/v1/sessions/${id}/keys`, { key: "Enter", version })).status).toBe(409);
      await tab.review("terminal");

      await sandbox.json("notify", "--agent", "claude", "--session", id.split(":")[1], "--state", "working");
      await tab.link("Conversation").tap();
      for (const [index, text] of ["Write the docs", "Run the tests"].entries()) {
        await tab.byRole("textbox", "Reply").fill(text);
        await tab.button("Send after this turn").tap();
        await tab.button(`${index + 1} queued`).waitFor();
        await tab.button("Send after this turn").waitUntilGone();
      }
      await tab.button("2 queued").tap();
      await tab.button("Move up").last().tap();
      await tab.byText("1. Run the tests").waitFor();
      await tab.button("Edit").last().tap();
      await tab.byRole("textbox", "Prompt").fill("Write the guide");
      await tab.button("Save").tap();
      await tab.byText("2. Write the guide").waitFor();
      await tab.review("queue");
      await tab.button("Close").tap();

      for (const name of ["Session menu", "End session…"]) await tab.button(name).tap();
      await tab.review("end");
      await tab.button("End session").tap();
      await tab.button("Resume").tap();
      await tab.byRole("textbox", "Reply").waitFor();
      expect(sandbox.startedWith(id).args[0]).toBe("--resume");
      await tab.go("#view=start");
      await tab.button("Start").waitFor();
      expect(await tab.problems()).toEqual([]);
    }, 120_000);
  });
});
