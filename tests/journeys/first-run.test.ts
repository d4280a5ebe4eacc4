import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { NTFY, startNtfy } from "../channels/ntfy-server";
import { BANNER_PROGRAMS, Desktop, X11_PROGRAMS } from "../harness/desktop";
import { describeEngines } from "../harness/engines";
import { FakeAgent } from "../harness/fake-agent";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { INSTALL_PROGRAMS, Machine } from "../install/machine";

const WINDOW = { width: 1100, height: 800 };

describeWith([NTFY, "zbarimg", ...INSTALL_PROGRAMS, ...X11_PROGRAMS, ...BANNER_PROGRAMS], "a new user", () => {
  describeEngines("with an empty home", (engine) => {
    test("installs, practises, pairs a phone, and is alerted through the real ntfy", async () => {
      await using machine = new Machine();
      const desktop = await Desktop.start(machine);
      await desktop.startNotifications();
      const ntfy = await startNtfy(machine, { "auth-default-access": "read-write" });
      mkdirSync(machine.path(".claude"));
      const opened = join(machine.tmp, "opened");
      machine.program("xdg-open", `cat "$1" >>'${opened}'`);
      const linkTo = (place) =>
        until(`a link to ${place}`, () =>
          new RegExp(`url=([^"]*${place}[^"]*)"`).exec(machine.read(opened))?.[1].replaceAll("&amp;", "&"),
        );

      expect(await machine.installs()).toContain("welcome");
      await machine.json("config", "set", "channels.ntfyServer", ntfy.url);
      await machine.json("config", "set", "channels.delay", "0");
      await machine.json("welcome");
      const tab = await engine.open(machine, await linkTo("view=welcome"), WINDOW);
      /** Reads the QR code on the screen, as the phone's camera would. */
      async function scan(name) {
        await tab.byRole("img", "QR code").ready();
        await tab.review(name);
        return machine.output(["zbarimg", "--quiet", "--raw", "--nodbus", await tab.screenshot("qr-code")]);
      }
      await tab.byText(/13 hooks.*settings\.json/).waitFor();
      await tab.review("welcome-agents");
      await tab.button("Next").tap();

      await tab.button("Send a practice request").tap();
      await until("the banner", () => desktop.bannersShowing());
      await desktop.clickBanner();
      // A browser would open this in a new tab.
      await tab.evaluate((link) => void setTimeout(() => location.assign(link)), await linkTo("request="));
      await tab.button("Approve").ready();
      await tab.review("welcome-request");
      await tab.button("Approve").tap();
      await tab.byText("That is all there is to it.").waitFor();
      expect(await tab.byCss(".checklist .completed").count()).toBe(3);
      await tab.review("welcome-practice");
      await tab.button("Next").tap();

      await tab.button(/^ntfy/).waitFor();
      await tab.review("welcome-ways");
      await tab.button(/^ntfy/).tap();
      const topic = new URL(await scan("welcome-ntfy")).pathname.slice(1);
      await tab.button("Send a test alert").tap();
      await tab.button("Yes, it arrived").tap();
      expect(await ntfy.messages(topic)).toMatchObject([{ title: "This is a test from Beckon" }]);

      // The tests' network has only loopback, so the phone comes in as it would through a tunnel.
      const { loopback } = await machine.json("pair");
      await tab.button("All ways").tap();
      await tab.button(/tunnel/i).tap();
      await tab.byRole("textbox", "Address").fill(loopback);
      await tab.button("Check it").tap();
      const phone = await engine.open(machine, await scan("welcome-pairing"));
      await phone.byText("This is Beckon's test alert").waitFor();
      await tab.button("Yes, it arrived").tap();
      await tab.byText("Your phone is set up.").waitFor();
      await tab.button("Done").tap();
      await tab.byText("Choose a session").waitFor();

      const agent = new FakeAgent(machine, "a");
      await agent.prompt();
      const { decision } = await agent.hold("Bash", { command: "npm test" });
      await until("the alert", async () =>
        (await ntfy.messages(topic)).some(({ title }) => title === "shop needs approval"),
      );
      await phone.button("Approve").tap();
      expect((await decision).behavior).toBe("allow");
      expect([await tab.problems(), await phone.problems()]).toEqual([[], []]);
    }, 180_000);
  });
});
