import type { JSX } from "preact";
import type { ConfigReply, Welcome } from "../../core/model/desk";
import { SnoozeSection } from "../alerts";
import { linkTo } from "../route";
import { Fetched, useFetched } from "../ui/fetched";
import { Footer, Header, Pane, Scroller } from "../ui/pane";
import { Agents } from "./agents";
import { Channels, Devices } from "./connections";
import { Health } from "./health";
import { Permission } from "./practice";
import { Preferences } from "./preferences";

export function Settings(): JSX.Element {
  const { reply: welcome } = useFetched<Welcome>("/welcome");
  return (
    <Pane label="Settings">
      <Header title="Settings" />
      <Scroller label="All settings" savedAs="settings">
        {welcome && <Permission welcome={welcome} />}
        <Fetched<ConfigReply> route="/config">
          {(reply) => <Preferences reply={reply} isMac={welcome?.platform === "darwin"} />}
        </Fetched>
        <SnoozeSection />
        <h3>Agents</h3>
        <Agents />
        <h3>Channels</h3>
        <Channels />
        <h3>Devices</h3>
        <Devices />
        <div class="field-grid aside">
          <a class="button" href={linkTo({ view: "phone" })}>
            Pair a phone
          </a>
          <a class="button" href={linkTo({ view: "welcome" })}>
            Repeat the first run
          </a>
        </div>
        <h3>Health</h3>
        <Health />
      </Scroller>
      <Footer />
    </Pane>
  );
}
