import * as v from "valibot";
import type { Keyboard } from "../core/keyboard";
import { shellWord } from "../core/text";
import type { RunResult } from "../system/run";
import { causeOf, jsonReply } from "../system/run-output";
import { soleClient, WHICH_CLIENT } from "./clients";
import { outputOf, rawKeyboard } from "./keyboard";
import { ProcessCache, serverProgram } from "./program";
import { type Landing, type Terminal, ttyOwnedBy, unreachable } from "./terminal";

type Action = (...args: string[]) => Promise<RunResult>;

const Panes = v.array(v.object({ id: v.number(), is_plugin: v.boolean(), tab_position: v.number() }));

/** From this version on, a command can name its pane, and a new tab can run a command. */
const NAMES_PANES = ">=0.44.0";
/** From this version on, a command can focus a pane by its id. */
const FOCUSES_PANES = ">=0.44.1";

const versions = new ProcessCache<string>();

export const zellij: Terminal = {
  name: "Zellij",
  async locate(place, machine) {
    const server = ttyOwnedBy(place, /(^|\/)zellij$/);
    if (!server) return null;
    const { ZELLIJ_SESSION_NAME: session, ZELLIJ_PANE_ID: id = "" } = place.env;
    if (!session || !/^\d+$/.test(id)) return unreachable("Zellij did not say which of its panes this session is in.");
    const program = await serverProgram(server, "zellij", machine);
    const version =
      versions.get(server) ?? /\d+\.\d+\.\d+/.exec((await machine.run([program, "--version"])).stdout)?.[0];
    if (!version) return unreachable(`Zellij could not be reached: \`${program} --version\` gave no version.`);
    versions.set(server, version);
    // The daemon's own runtime folder may not be the one in which the server made its socket.
    const commandLine = await machine.processes.commandLine(server.pid);
    const ZELLIJ_SOCKET_DIR = / --server (\/.*)\/[^/]+\/[^/]+$/.exec(commandLine)?.[1];
    const action: Action = (...args) =>
      machine.run([program, `--session=${session}`, "action", ...args], { env: { ZELLIJ_SOCKET_DIR } });

    const pane = `terminal_${id}`;
    const namesPanes = Bun.semver.satisfies(version, NAMES_PANES);
    const focusesPanes = Bun.semver.satisfies(version, FOCUSES_PANES);
    const update = `Zellij ${version} does not let Beckon choose a pane. Update Zellij to 0.44.1 or later.`;
    const client = (): Promise<number | null> => soleClient(server, [session], machine);

    async function select(shown: string[]): Promise<Landing> {
      if (isOnly(pane, shown)) return { precision: "pane" };
      if (focusesPanes) return selectPane(action, pane);
      return { precision: namesPanes && (await selectTab(action, id)) ? "tab" : "window", hint: update };
    }

    return {
      ...(namesPanes ? { keyboard: keyboardOf(action, pane) } : { keyboardFix: update }),
      problem: focusesPanes ? undefined : update,
      open: (line) => outputOf("Zellij", action(namesPanes ? "new-tab" : "new-pane", "--close-on-exit", "--", ...line)),
      client,
      async focus() {
        const clients = await action("list-clients");
        if (clients.outcome !== "ok")
          return { precision: "none", hint: `Zellij could not be reached: ${causeOf(clients)}.` };
        if (shownPanes(clients).length === 0) {
          return { precision: "none", hint: `Zellij is detached. Attach with: zellij attach ${shellWord(session)}` };
        }
        const landing = await select(shownPanes(clients));
        const pid = await client();
        if (pid !== null) return { ...landing, client: pid };
        return { precision: "none", hint: landing.hint ?? WHICH_CLIENT };
      },
      async inFront() {
        if (!isOnly(pane, shownPanes(await action("list-clients")))) return [];
        const pid = await client();
        return pid === null ? false : [pid];
      },
    };
  },
};

function keyboardOf(action: Action, pane: string): Keyboard {
  const inPane = (verb: string, ...args: string[]): Promise<string> =>
    outputOf("Zellij", action(verb, "--pane-id", pane, ...args));
  return {
    ...rawKeyboard(
      (bytes) => inPane("write-chars", "--", bytes),
      () => inPane("dump-screen", "--ansi"),
    ),
    scrollToEnd: () => inPane("scroll-to-bottom"),
  };
}

/** Reads the pane that each client shows from the output of `list-clients`. */
function shownPanes({ stdout }: RunResult): string[] {
  return stdout.match(/(?<=^\d+\s+)(terminal|plugin)_\d+/gm) ?? [];
}

function isOnly(pane: string, shown: string[]): boolean {
  return shown.length === 1 && shown[0] === pane;
}

async function selectPane(action: Action, pane: string): Promise<Landing> {
  const focused = await action("focus-pane-id", pane);
  // Zellij counts it as a failure when there was nothing to do.
  if (focused.outcome === "ok" || focused.stderr.includes("already focused")) return { precision: "pane" };
  return { precision: "window", hint: `Zellij did not select the pane: ${causeOf(focused)}.` };
}

async function selectTab(action: Action, paneId: string): Promise<boolean> {
  const panes = jsonReply(await action("list-panes", "--json", "--tab"), Panes);
  const tab = panes?.find(({ id, is_plugin }) => !is_plugin && String(id) === paneId)?.tab_position;
  return tab !== undefined && (await action("go-to-tab", String(tab + 1))).outcome === "ok";
}
