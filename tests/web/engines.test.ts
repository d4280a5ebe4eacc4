import { expect, test } from "bun:test";
import { DESKTOP, describeEngines, LANDSCAPE, PHONE, SMALL_PHONE } from "../harness/engines";
import { FlakyNetwork } from "../harness/flaky-network";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const FORM = `<textarea aria-label="Note"></textarea>
  <details><summary>More</summary><p>Folded <b>away</b></p></details>
  <button style="margin-top: 200vh" onclick="this.textContent = 'Reached'">Far</button>
  <button style="position: fixed; right: 0; bottom: 0; width: 12px; height: 12px" aria-label="Corner"
    onclick="seen.push(innerWidth)"></button>
  <script>seen = []</script>`;

const FAULTY = `<img src="/missing.png">
  <script>throw new Error("thrown early")</script>
  <script>Promise.reject(new Error("rejected early"))</script>
  <style>p { color: red }</style>
  <button onclick="alert('interrupting')">Alert</button>`;

function serve(sandbox, body, headers = {}) {
  const html = `<!doctype html><meta name="viewport" content="width=device-width, initial-scale=1">${body}`;
  const fetch = () => new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8", ...headers } });
  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
  sandbox.defer(() => void server.stop(true));
  return server.url.href;
}

describeEngines("the harness", (engine) => {
  test("pairs with the daemon, goes dark, loses a response and goes offline", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const network = await FlakyNetwork.start(sandbox);
    const tab = await engine.open(sandbox, network.url, { scheme: "dark" });
    await tab.byText("No sessions").waitFor();
    expect(await tab.evaluate(() => matchMedia("(prefers-color-scheme: dark)").matches)).toBe(true);
    await tab.setScheme("light");

    const ask = () =>
      tab.evaluate(() =>
        fetch("/v1/me?probe").then(
          ({ ok }) => ok,
          () => false,
        ),
      );
    const lost = network.loseNextResponse(/probe/);
    expect([await ask(), await ask()]).toEqual([false, true]);
    await lost;
    network.cut();
    expect(await ask()).toBe(false);
    network.restore();
    await tab.reload();
    await tab.byText("No sessions").waitFor();
    expect(await tab.problems()).toEqual([]);
  });

  test("has true viewports, in which taps and keys land", async () => {
    await using sandbox = new Sandbox();
    const tab = await engine.open(sandbox, serve(sandbox, FORM));
    for (const { width, height } of [PHONE, SMALL_PHONE, LANDSCAPE, DESKTOP, PHONE]) {
      await tab.resize(width, height);
      const query = `(width: ${width}px) and (height: ${height}px)`;
      const measured = await tab.evaluate((query) => [innerWidth, innerHeight, matchMedia(query).matches], query);
      expect(measured).toEqual([width, height, true]);
      await tab.button("Corner").tap();
      await tab.waitUntil((width) => seen.pop() === width, width);
    }
    const { x, y } = await tab.button("Corner").ready();
    await tab.pointerDown(x, y);
    expect(await tab.evaluate(() => seen)).toEqual([]);
    await tab.pointerUp();
    await tab.waitUntil(() => seen.pop());

    expect([await tab.byText("Folded away").count(), await tab.button("Far").isInView()]).toEqual([0, false]);
    await tab.byText("More").tap();
    await tab.byCss("details").byText("Folded away").waitFor();
    await tab.button("Far").tap();
    expect(await tab.button("Reached").isInView()).toBe(true);

    const note = tab.byRole("textbox", "Note");
    await note.fill("第一行\nOne");
    await note.type(" Two?\n你好!");
    await note.press("Backspace");
    expect([await note.value(), await tab.byCss(":focus").count()]).toEqual(["第一行\nOne Two?\n你好", 1]);
    await tab.evaluate(() => {
      addEventListener("keydown", ({ key, ctrlKey, metaKey }) => seen.push([key, ctrlKey, metaKey].join()));
    });
    for (const chord of ["Control+Enter", "Meta+k", "Escape", "ArrowDown"]) await tab.press(chord);
    const expected = ["Enter,true,false", "k,false,true", "Escape,false,false", "ArrowDown,false,false"];
    expect(await tab.evaluate(() => seen)).toEqual(expect.arrayContaining(expected));

    await tab.go("#elsewhere");
    await tab.back();
    await tab.waitUntil(() => location.hash === "");
    await tab.setTextScale(2);
    await tab.reload();
    expect(await tab.evaluate(() => getComputedStyle(document.body).fontSize)).toBe("32px");
    if (engine.name === "chromium")
      expect(await tab.evaluate(() => [Map.groupBy, [].keys().map])).toEqual([null, null]);
  });

  test("notices what is wrong with a page, from its first moment", async () => {
    await using sandbox = new Sandbox();
    const outside = serve(sandbox, "");
    const page = `<img src="${outside}outside.png" alt="">${FAULTY}`;
    const tab = await engine.open(sandbox, serve(sandbox, page, { "Content-Security-Policy": "style-src 'none'" }));
    await tab.button("Alert").tap();
    let problems = "";
    for (const sign of ["thrown early", "rejected early", "Content Security", "outside.png", "A dialog opened"]) {
      await until(
        () => `"${sign}" among ${problems}`,
        async () => {
          problems = (await tab.problems()).join("\n");
          return problems.includes(sign);
        },
      );
    }
    const failure = await tab.review("harness-faulty").catch(({ message }) => message);
    expect(failure).toContain("image-alt");
  });
});
