import * as v from "valibot";
import type { Key, Keyboard } from "../core/keyboard";
import { shellWord } from "../core/text";
import type { RunResult } from "../system/run";
import { causeOf, jsonReply } from "../system/run-output";
import { followLink } from "./deep-link";
import { outputOf } from "./keyboard";
import { macAppOf } from "./mac-app";
import { ProcessCache } from "./program";
import { type Spot, type Terminal, ttyOwnedBy } from "./terminal";
import { windowOf } from "./windows";

type Cli = (args: string[], input?: string) => Promise<RunResult>;

const ID = /^[\w-]{1,64}$/;
const Identity = v.object({ focused: v.object({ surface_id: v.string() }) });

const NO_SURFACE = "cmux did not say which of its surfaces this session is in.";
const UPDATE = "Update cmux to a version that has the `cmux paste` command.";
const MODIFIERS: Record<string, string> = { C: "ctrl", M: "alt", S: "shift" };

const knownToPaste = new ProcessCache<true>();

export const cmux: Terminal = {
  name: "cmux",
  async locate(place, machine) {
    const ttyOwner = ttyOwnedBy(place, /\/cmux[^/]*\.app\//);
    const app = ttyOwner && macAppOf(place);
    if (!app) return null;
    const window = await windowOf(place, machine);
    const { CMUX_WORKSPACE_ID: workspace = "", CMUX_SURFACE_ID: surface = "", CMUX_SOCKET_PATH } = place.env;
    if (!ID.test(workspace) || !ID.test(surface))
      return { ...window.raiseOnlySpot(NO_SURFACE), keyboardFix: NO_SURFACE };
    const cli: Cli = (args, input) =>
      machine.run([`${app.path}/Contents/Resources/bin/cmux`, ...args], { env: { CMUX_SOCKET_PATH }, input });
    // A link works even though cmux's socket refuses outsiders, as it does unless the user has chosen Automation mode.
    const focus: Spot["focus"] = () => followLink(`cmux://workspace/${workspace}/surface/${surface}`, window, machine);

    const identified = await cli(["--json", "--id-format", "uuids", "identify"]);
    if (identified.outcome !== "ok") {
      const keyboardFix = `It refused: ${causeOf(identified)}. Choose Automation mode for the socket in cmux's settings.`;
      return { focus, keyboardFix, inFront: window.aloneInFront };
    }
    const { send, ...keys } = keyboardOf(cli, workspace, surface);
    const canPaste = knownToPaste.get(ttyOwner) ?? (await cli(["paste", "--help"])).stdout.includes("--submit");
    if (canPaste) knownToPaste.set(ttyOwner, true);
    return {
      ...(canPaste ? { keyboard: { send, ...keys } } : { keyboard: keys, keyboardFix: UPDATE }),
      open: (line) => outputOf("cmux", cli(["new-workspace", "--command", `exec ${line.map(shellWord).join(" ")}`])),
      focus,
      async inFront() {
        const focused = jsonReply(identified, Identity)?.focused.surface_id;
        return focused?.toLowerCase() === surface.toLowerCase() && window.isActive();
      },
    };
  },
};

/** cmux takes no raw bytes: it turns the ESC of a paste marker, or of a key with a modifier, into a press of Escape. */
function keyboardOf(cli: Cli, workspace: string, surface: string): Keyboard {
  const target = ["--workspace", workspace, "--surface", surface];
  const call = (method: string, params: object): Promise<string> =>
    outputOf("cmux", cli(["rpc", method, JSON.stringify({ workspace_id: workspace, surface_id: surface, ...params })]));
  async function press(key: Key): Promise<void> {
    const name = key.replace(/^([CMS])-/, (_, modifier) => `${MODIFIERS[modifier]}+`).toLowerCase();
    if (key.length === 1) await call("surface.send_text", { text: key });
    else await call("surface.send_key", { key: name });
  }
  return {
    read: () => outputOf("cmux", cli(["read-screen", ...target])),
    press,
    async send(text, pauseMs, submit = "Enter") {
      const atOnce = pauseMs === 0 && submit === "Enter";
      await outputOf("cmux", cli(["paste", ...target, ...(atOnce ? ["--submit"] : []), "-"], text));
      if (atOnce) return;
      await Bun.sleep(pauseMs);
      await press(submit);
    },
  };
}
