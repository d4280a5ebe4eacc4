// What the terminals that AppleScript drives have in common: Terminal, iTerm2 and Ghostty.
import type { Keyboard } from "../core/keyboard";
import { shellWord } from "../core/text";
import { Failure } from "../system/errors";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";
import type { Landing, Machine, Place, Precision, Spot } from "./terminal";
import { windowOf } from "./windows";

/** The first script for an app waits while macOS asks the user for permission. */
const FIRST_SCRIPT_MS = 30_000;
const SCRIPT_MS = 4_000;

/** macOS gives this error number when the user has denied Automation. The error's words are localised. */
const DENIED = "(-1743)";

/** A terminal that AppleScript drives. Its scripts are constants, and take every value through `argv`. */
export interface ScriptedApp {
  name: string;
  /** How close `focusScript` gets when it succeeds. */
  best: Precision;
  /** This script takes a tty and a folder, selects that terminal and returns `ok`. */
  focusScript: string;
  /** This script returns the tty of the terminal that has the keyboard. */
  frontScript: string;
  /** `inPane` runs a script that takes the tty, the folder and a text, and returns `ok` and then its result. */
  keyboard(inPane: (script: string, text?: string) => Promise<string>): Keyboard;
  /** This script is run by `inPane` too. Its text is a shell command, which it starts in a new tab. */
  openScript: string;
  /** Why the focus script may find nothing, where there is a usual reason. */
  notFound?: string;
  /** Makes a last try at focus that needs no permission, and cannot tell whether it worked. */
  withoutPermission?(place: Place, machine: Machine): Promise<unknown>;
}

export async function scriptedSpot(app: ScriptedApp, place: Place, machine: Machine): Promise<Spot> {
  const window = await windowOf(place, machine);
  const howToAllow = `Allow Beckon to control ${app.name} in System Settings > Privacy & Security > Automation.`;

  async function script(source: string, ...args: string[]): Promise<RunResult> {
    const limitMs = machine.scriptable.get(app.name) ? SCRIPT_MS : FIRST_SCRIPT_MS;
    const result = await machine.run(["osascript", "-", ...args], { input: source, limitMs });
    if (result.outcome === "ok") machine.scriptable.set(app.name, true);
    else if (result.stderr.includes(DENIED)) machine.scriptable.set(app.name, false);
    else if (result.outcome === "timeout") machine.scriptable.delete(app.name);
    return result;
  }

  async function focus(): Promise<Landing> {
    const result = await script(app.focusScript, place.tty ?? "", place.cwd ?? "");
    if (result.outcome === "ok" && result.stdout.trim() === "ok") return { precision: app.best };
    if (result.outcome === "ok")
      return window.fallBack(app.notFound ?? `${app.name} no longer lists the session's tab.`);
    if (!result.stderr.includes(DENIED))
      return window.fallBack(`${app.name} did not select the tab: ${causeOf(result)}.`);
    await app.withoutPermission?.(place, machine);
    return window.fallBack(howToAllow);
  }

  async function inFront(): Promise<boolean> {
    // A check in the background must never be what makes macOS ask for permission.
    if (!machine.scriptable.get(app.name)) return window.aloneInFront();
    if (!(await window.isActive())) return false;
    const front = await script(app.frontScript);
    // Ghostty 1.3.1 knows no tty, so there the script always fails.
    return front.outcome === "ok" ? front.stdout.trim() === place.tty : window.aloneInFront();
  }

  async function inPane(source: string, text = ""): Promise<string> {
    const result = await script(source, place.tty ?? "", place.cwd ?? "", text);
    if (result.outcome === "ok" && result.stdout.startsWith("ok")) return result.stdout.slice("ok".length);
    const cause = result.outcome === "ok" ? "it no longer lists the session's tab" : causeOf(result);
    throw new Failure("terminal", result.stderr.includes(DENIED) ? howToAllow : `${app.name} refused: ${cause}.`);
  }

  return {
    focus,
    raise: window.raise,
    inFront,
    keyboard: app.keyboard(inPane),
    open: (line) => inPane(app.openScript, line.map(shellWord).join(" ")),
    problem: machine.scriptable.get(app.name) === false ? howToAllow : undefined,
  };
}
