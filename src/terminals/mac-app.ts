import { basename } from "node:path";
import { causeOf } from "../system/run-output";
import type { WindowSystem } from "./app-window";
import { ownerFamily } from "./place";
import { type Machine, type Place, ttyOwnedBy } from "./terminal";

export interface MacApp {
  /** The bundle, such as `/Applications/Ghostty.app`. */
  path: string;
  name: string;
  /** Its main process, which is the one that macOS calls frontmost. */
  pid: number;
}

/** The app that hosts a place. A helper's bundle lies inside its app's, so the outermost counts. */
export function macAppOf(place: Place): MacApp | null {
  const family = ownerFamily(place);
  const bundleOf = (program: string): string | undefined => /^\/.*?\.app(?=\/Contents\/)/.exec(program)?.[0];
  // A host with a tty runs in a terminal itself. Python and Xcode's tools do, from inside bundles.
  const path = family
    .map(({ program, tty }) => (tty && /\.framework\/|\/Developer\//.test(program) ? undefined : bundleOf(program)))
    .find(Boolean);
  const main = family.findLast(({ program }) => bundleOf(program) === path);
  return path && main ? { path, name: basename(path, ".app"), pid: main.pid } : null;
}

/** Like `hostedBy`, but a helper that has retitled itself, as Cursor's terminal host does, goes by its app's bundle. */
export function ttyOwnedByApp(place: Place, program: RegExp): boolean {
  const app = macAppOf(place);
  return ttyOwnedBy(place, program) !== null || (app !== null && program.test(`${app.path}/`));
}

// It asks AppKit, not the app, so it needs no Automation permission, and it picks one instance among several.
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
        const raised = (await hasTwin(app, machine))
          ? await machine.run(["osascript", "-", String(app.pid)], { input: ACTIVATE })
          : await machine.run(["open", "-a", app.path]);
        if (raised.outcome === "ok") return { precision: "app" };
        return { precision: "none", hint: `${app.name} was not raised: ${causeOf(raised)}.` };
      },
      isActive: async () => (await frontmostPid(machine)) === app.pid,
    };
  },
};

async function hasTwin({ pid }: MacApp, { processes }: Machine): Promise<boolean> {
  const all = await processes.all();
  const program = all.find((process) => process.pid === pid)?.program;
  return all.some((other) => other.program === program && other.pid !== pid && other.parent !== pid);
}

/** The menu bar app says, when it runs. LaunchServices answers otherwise, with no permission needed. */
async function frontmostPid({ presence, run }: Machine): Promise<number | null> {
  const reported = presence();
  if (reported) return reported.frontmostPid;
  const serial = /^ASN:[\w:-]+/.exec((await run(["lsappinfo", "front"])).stdout)?.[0];
  const info = serial ? (await run(["lsappinfo", "info", "-only", "pid", serial])).stdout : "";
  return Number(/pid"? ?= ?(\d+)/.exec(info)?.[1]) || null;
}
