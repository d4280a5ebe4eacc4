import { basename } from "node:path";
import { causeOf } from "../system/run-output";
import type { WindowSystem } from "./app-window";
import { ownerFamily } from "./place";
import { type Machine, type Place, ttyOwnedBy } from "./terminal";

export interface MacApp {
  /** The bundle, such as `/Applications/Ghostty.app`. */
  path: string;
  name: string;
  /** The app's main process, which is the one that macOS calls frontmost. */
  pid: number;
}

/** Finds the app that a place runs in. A helper's bundle lies inside its app's, so the outermost counts. */
export function macAppOf(place: Place): MacApp | null {
  const family = ownerFamily(place);
  const bundleOf = (program: string): string | undefined => /^\/.*?\.app(?=\/Contents\/)/.exec(program)?.[0];
  // Python and Xcode's tools live inside bundles, but one that has a tty runs in a terminal and is not the app.
  const path = family
    .map(({ program, tty }) => (tty && /\.framework\/|\/Developer\//.test(program) ? undefined : bundleOf(program)))
    .find(Boolean);
  const main = family.findLast(({ program }) => bundleOf(program) === path);
  return path && main ? { path, name: basename(path, ".app"), pid: main.pid } : null;
}

/** Works like `ttyOwnedBy`, but also matches the app's bundle, since a helper may retitle itself, as Cursor's does. */
export function ttyOwnedByApp(place: Place, program: RegExp): boolean {
  const app = macAppOf(place);
  return ttyOwnedBy(place, program) !== null || (app !== null && program.test(`${app.path}/`));
}

// This script asks AppKit and not the app, so it needs no Automation permission, and can pick one instance of several.
const ACTIVATE = `use framework "AppKit"
on run argv
  set target to current application's NSRunningApplication's runningApplicationWithProcessIdentifier:((item 1 of argv) as integer)
  if target is missing value then return "gone"
  target's activateWithOptions:2
  return "ok"
end run`;

export const macApps: WindowSystem = {
  name: "macOS app",
  async find(place, machine) {
    const app = machine.platform === "darwin" ? macAppOf(place) : null;
    if (!app) return null;
    return {
      exact: false,
      async raise() {
        // `open` is the surer way since macOS 14, but goes to any one instance. The app is a live ancestor, so none starts.
        const raised = (await hasOtherInstance(app, machine))
          ? await machine.run(["osascript", "-", String(app.pid)], { input: ACTIVATE })
          : await machine.run(["open", "-a", app.path]);
        if (raised.outcome === "ok") return { precision: "app" };
        return { precision: "none", hint: `${app.name} was not raised: ${causeOf(raised)}.` };
      },
      isActive: async () => (await frontmostPid(machine)) === app.pid,
    };
  },
};

async function hasOtherInstance({ pid }: MacApp, { processes }: Machine): Promise<boolean> {
  const all = await processes.all();
  const program = all.find((process) => process.pid === pid)?.program;
  return all.some((other) => other.program === program && other.pid !== pid && other.parent !== pid);
}

/** The menu bar app reports this while it runs. Otherwise LaunchServices tells, with no permission needed. */
async function frontmostPid({ presence, run }: Machine): Promise<number | null> {
  const reported = presence();
  if (reported) return reported.frontmostPid;
  const serial = /^ASN:[\w:-]+/.exec((await run(["lsappinfo", "front"])).stdout)?.[0];
  const info = serial ? (await run(["lsappinfo", "info", "-only", "pid", serial])).stdout : "";
  return Number(/pid"? ?= ?(\d+)/.exec(info)?.[1]) || null;
}
