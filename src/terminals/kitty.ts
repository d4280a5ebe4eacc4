import * as v from "valibot";
import type { RunResult } from "../system/run";
import { causeOf, jsonReply } from "../system/run-output";
import { outputOf, rawKeyboard } from "./keyboard";
import { newWindowOf } from "./new-window";
import { appProgram } from "./program";
import { type Place, type Spot, type Terminal, ttyOwnedBy } from "./terminal";
import { windowOf } from "./windows";

const TURN_ON =
  "For the exact tab, and for replies, put `allow_remote_control socket-only` and `listen_on unix:/tmp/kitty` in kitty.conf, and restart kitty.";

const NOT_RAISED = "The tab is selected, but the desktop did not let kitty raise its window.";
const RAISED_MS = 1_000;

const Focused = v.optional(v.boolean(), false);
const Pane = v.object({ id: v.number(), pid: v.number(), is_focused: Focused });
const Tab = v.object({ is_focused: Focused, windows: v.array(Pane) });
const Listing = v.array(v.object({ is_focused: Focused, tabs: v.array(Tab) }));

export const kitty: Terminal = {
  name: "kitty",
  async locate(place, machine) {
    const ttyOwner = ttyOwnedBy(place, /(^|\/)kitty$/);
    if (!ttyOwner) return null;
    const window = await windowOf(place, machine);
    const socket = place.env.KITTY_LISTEN_ON;
    const withoutControl = (problem: string): Spot => ({
      ...window.raiseOnlySpot(problem),
      keyboardFix: problem,
      open: newWindowOf(place, machine),
    });
    if (!socket?.startsWith("unix:")) return withoutControl(TURN_ON);

    const command = [await appProgram(ttyOwner, machine), "@", "--to", socket];
    const control = (...args: string[]): Promise<RunResult> => machine.run([...command, ...args]);
    const listing = await control("ls");
    const pane = paneIn(listing, place);
    const failed = (result: RunResult): string => `kitty did not answer as it should: ${causeOf(result)}. ${TURN_ON}`;
    if (!pane) return withoutControl(failed(listing));
    const inPane = (verb: string, argument: string, input?: string): Promise<string> =>
      outputOf("kitty", machine.run([...command, verb, "--match", `id:${pane.id}`, argument], { input }));

    /** kitty asks the desktop for the right one of its windows, but a Wayland desktop may say no. */
    async function cameForward(): Promise<boolean> {
      for (const deadline = Date.now() + RAISED_MS; Date.now() < deadline; await Bun.sleep(50))
        if (paneIn(await control("ls"), place)?.inFront) return true;
      return false;
    }

    return {
      keyboard: {
        ...rawKeyboard(
          (bytes) => inPane("send-text", "--stdin", bytes),
          () => inPane("get-text", "--ansi"),
        ),
        scrollToEnd: () => inPane("scroll-window", "end"),
      },
      open: (line) => outputOf("kitty", control("launch", "--type=tab", "--keep-focus", "--", ...line)),
      async focus() {
        const result = await control("focus-window", "--match", `id:${pane.id}`);
        if (result.outcome !== "ok") return window.fallBack(failed(result));
        // If Beckon raised one of several windows by guess, it could cover the right one. macOS is safe, because it
        // keeps an app's windows in their order.
        if (!window.exact && machine.platform !== "darwin")
          return (await cameForward()) ? { precision: "pane" } : { precision: "none", hint: NOT_RAISED };
        const raised = await window.raise();
        return raised.precision === "none" ? raised : { precision: "pane" };
      },
      inFront: async () => pane.inFront && (machine.platform !== "darwin" || (await window.isActive())),
    };
  },
};

function paneIn(listing: RunResult, { lineage }: Place): { id: number; inFront: boolean } | undefined {
  // A pane in a hidden tab still calls itself focused, so every level has to agree.
  const panes = (jsonReply(listing, Listing) ?? []).flatMap((top) =>
    top.tabs.flatMap((tab) =>
      tab.windows.map((pane) => ({ ...pane, inFront: top.is_focused && tab.is_focused && pane.is_focused })),
    ),
  );
  return panes.find(({ pid }) => lineage.some((process) => process.pid === pid));
}
