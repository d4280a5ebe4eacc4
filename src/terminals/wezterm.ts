import * as v from "valibot";
import type { RunResult } from "../system/run";
import { causeOf, jsonReply } from "../system/run-output";
import { outputOf, rawKeyboard } from "./keyboard";
import { appProgram } from "./program";
import { type Terminal, ttyOwnedBy } from "./terminal";
import { windowOf } from "./windows";

const Panes = v.array(v.object({ window_id: v.number(), pane_id: v.number(), tty_name: v.nullish(v.string()) }));
const Clients = v.array(v.object({ focused_pane_id: v.nullish(v.number()) }));

const WHICH_WINDOW = "The pane is selected in its window, but WezTerm does not let Beckon choose among its windows.";

// Linux cuts a program's name to 15 characters.
const WEZTERM_PROGRAM = /(?<=^|\/)wezterm-(gui|mux-ser(ver)?)$/;

export const wezterm: Terminal = {
  name: "WezTerm",
  async locate(place, machine) {
    const ttyOwner = ttyOwnedBy(place, WEZTERM_PROGRAM);
    if (!ttyOwner) return null;
    const window = await windowOf(place, machine);
    const { WEZTERM_UNIX_SOCKET, WEZTERM_PANE } = place.env;
    const command = [
      (await appProgram(ttyOwner, machine)).replace(WEZTERM_PROGRAM, "wezterm"),
      "cli",
      "--no-auto-start",
    ];
    const env = { WEZTERM_UNIX_SOCKET };
    const cli = (...args: string[]): Promise<RunResult> => machine.run([...command, ...args], { env });

    const listing = await cli("list", "--format", "json");
    const panes = jsonReply(listing, Panes) ?? [];
    const pane = panes.find(({ pane_id, tty_name }) =>
      tty_name ? tty_name === place.tty : String(pane_id) === WEZTERM_PANE,
    );
    const failed = (result: RunResult): string => `WezTerm did not answer as it should: ${causeOf(result)}.`;
    if (!pane) return { ...window.raiseOnlySpot(failed(listing)), keyboardFix: failed(listing) };
    const inPane = (verb: string, flag: string, input?: string): Promise<string> =>
      outputOf("WezTerm", machine.run([...command, verb, "--pane-id", String(pane.pane_id), flag], { env, input }));
    return {
      problem: window.problem,
      keyboard: rawKeyboard(
        (bytes) => inPane("send-text", "--no-paste", bytes),
        () => inPane("get-text", "--escapes"),
      ),
      open: (line) => outputOf("WezTerm", cli("spawn", "--pane-id", String(pane.pane_id), "--", ...line)),
      async focus() {
        const result = await cli("activate-pane", "--pane-id", String(pane.pane_id));
        if (result.outcome !== "ok") return window.fallBack(failed(result));
        // Unlike kitty, WezTerm does not raise the pane's window itself.
        const raised = await window.raise();
        if (raised.hint) return raised;
        const hasOthers = panes.some(({ window_id }) => window_id !== pane.window_id);
        return hasOthers ? { precision: "app", hint: WHICH_WINDOW } : { precision: "pane" };
      },
      async inFront() {
        if (!(await window.isActive())) return false;
        const clients = jsonReply(await cli("list-clients", "--format", "json"), Clients) ?? [];
        return clients.length > 0 && clients.every(({ focused_pane_id }) => focused_pane_id === pane.pane_id);
      },
    };
  },
};
