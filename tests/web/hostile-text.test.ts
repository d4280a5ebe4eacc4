import { expect, test } from "bun:test";
import { describeEngines } from "../harness/engines";
import { started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { expectNoProblems, pairedTab, toRequest, toSession } from "./paired";

const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>";
const INJECTED = ".view :is(img, script, a[href^=javascript])";

describeEngines("hostile text", (engine) => {
  test("markup stays text, and hidden characters show", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, () => started(sandbox, "<b>x", MARKUP, "one"));
    const sourceOf = (css) => tab.byCss(css).evaluate((element) => element.textContent);
    const injected = () => tab.evaluate((css) => document.querySelectorAll(css).length, INJECTED);
    const reply = `${MARKUP} [go](javascript:alert(3)) ![i](https://outside.example/i.png) <!-- unseen -->\n\n[note]: aside`;
    agent.record({ type: "user", message: { content: MARKUP } }, { type: "assistant", message: { content: reply } });
    const command = await agent.hold("Bash", {
      command: `echo ${MARKUP}\u202e\u200b\r\x1b[2K; rm -rf x`,
      dangerouslyDisableSandbox: true,
    });
    await tab.go(toSession(agent));
    expect((await sourceOf(".assistant")).replace(/\s/g, "")).toBe(reply.replace(/\s/g, ""));
    expect([await sourceOf(".view h2"), await injected()]).toEqual([MARKUP, 0]);

    await tab.go(toRequest(command));
    await tab.byCss(".token-function").waitFor();
    expect(await sourceOf(".asked pre")).toBe(`echo ${MARKUP}U+202EU+200BU+000DU+001B[2K; rm -rf x`);
    expect(await sourceOf(".asked")).toContain("dangerouslyDisableSandbox: true");
    await tab.review("hidden-characters");

    const other = await started(sandbox, "web", "Edit");
    const file_path = `${other.cwd}/../${MARKUP.replace("/", "")}\u202e.html`;
    await tab.go(
      toRequest(
        await other.hold("Edit", { file_path, old_string: "<p>a b</p>", new_string: `<p>a\u200b b</p>${MARKUP}` }),
      ),
    );
    await tab.byCss(".token-tag").waitFor();
    expect(await sourceOf(".added code")).toBe(`<p>aU+200B b</p>${MARKUP}`);
    expect([await sourceOf(".file-head .path"), await injected()]).toEqual([file_path.replace("\u202e", "U+202E"), 0]);
    await expectNoProblems(tab);
  });
});
