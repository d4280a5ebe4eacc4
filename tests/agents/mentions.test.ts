import { expect, test } from "bun:test";
import { join } from "node:path";
import { BY_AGENT_HEADER } from "../../src/core/model/routes";
import { ROOT } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { VARIANTS } from "./clis";
import { Run } from "./run";

const ALL = process.env.BECKON_LIVE === "all";
const SECRET = "made-up-words-of-a-file";

describeAgents(["tmux"], "one real agent's words for another", () => {
  test.each(ALL ? Object.keys(VARIANTS) : ["claude"])(
    "%s: they attach no file and run no command",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      const { sandbox, cli } = run;
      const [outside, inside] = [sandbox.write("private/notes.txt", SECRET), sandbox.write("shop/Notes", SECRET)];
      const image = Buffer.from(await Bun.file(join(ROOT, "src/web/static/icon.png")).bytes());
      const picture = sandbox.write("private/shot.png", image);
      for (const folder of [".agents", ".claude", ".pi/agent"])
        sandbox.write(`${folder}/skills/deploy/SKILL.md`, `---\nname: deploy\ndescription: Ships\n---\n${SECRET}`);
      const skill = sandbox.path(".agents/skills/deploy/SKILL.md");
      await run.launch();
      await run.type("Hello", [{ text: "Ready" }]);
      await run.reach("done");

      const texts = [
        `Look at @${outside} and @Notes please`,
        `@"${outside}" first,\n@../private/notes.txt\t@Notes and x@Notes or (@Notes) 。@Notes \\\\@Notes`,
        `Use $deploy or [$deploy](${skill}) now`,
        "/deploy now",
        "Then (/deploy) and /deploy, or /deploy/ too",
        "/skill:deploy",
        "!touch ran",
        "Say !`touch ran` !{touch ran}",
        "Notes",
        inside,
        `'${picture}'`,
        `See\n${picture}\nthen ${picture} ${picture}`,
      ];
      const requests = [];
      for (const [index, text] of texts.entries()) {
        // The model answers every call alike, whatever has become of the words.
        cli.model.script("", [(request) => requests.push(JSON.stringify(request)) && { text: `Heard ${index}` }]);
        const init = { method: "POST", headers: { [BY_AGENT_HEADER]: "0" }, body: JSON.stringify({ text }) };
        const reply = await sandbox.api(`/v1/sessions/${run.id}/send`, init);
        expect([text, await reply.json()]).toMatchObject([text, { delivery: "delivered" }]);
        await run.reach("done", { lastReply: `Heard ${index}` });
        const attached = new RegExp(`${SECRET}|base64,|"type":"image"|"inlineData"|<tagged_files`);
        expect([text, attached.exec(requests.at(-1))?.[0], run.made("ran")]).toEqual([text, undefined, false]);
      }
    },
    300_000,
  );
});
