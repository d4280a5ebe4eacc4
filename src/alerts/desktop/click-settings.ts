// Finds out whether a left click on a banner reaches Beckon. dunst and mako let the user choose what a click does, and
// neither tells the bus, so this file reads their settings in the way that they do.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { ClickProblem } from "../../core/model/desktop";
import { unlessMissing } from "../../system/errors";
import { type Environment, tilde, userHome } from "../../system/paths";

/** How a server was started. */
interface Launch {
  args: string[];
  env: Environment;
  folder: string;
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function launchOf(pid: number): Launch {
  const variables = textOf(`/proc/${pid}/environ`).matchAll(/(?:^|\0)(HOME|XDG_CONFIG_\w+)=([^\0]*)/g);
  const env = Object.fromEntries([...variables].map(([, name, value]) => [name, value]));
  const args = textOf(`/proc/${pid}/cmdline`).split("\0");
  return {
    args: args.flatMap((arg) => /^(--[\w-]+)=(.*)/.exec(arg)?.slice(1) ?? arg),
    env,
    folder: `/proc/${pid}/cwd`,
  };
}

function valuesOf({ args }: Launch, ...flags: string[]): string[] {
  return args.filter((_, index) => flags.includes(args[index - 1] ?? ""));
}

function filesGiven(launch: Launch, ...flags: string[]): string[] {
  return valuesOf(launch, ...flags).map((path) => (isAbsolute(path) ? path : join(launch.folder, path)));
}

function configHome({ env }: Launch): string {
  return env.XDG_CONFIG_HOME || join(userHome(env), ".config");
}

/** A key's last value in an INI file, within one section. Lines above the first heading are in the section "". */
function settingIn(file: string, section: string, key: string): string | undefined {
  let current = "";
  let value: string | undefined;
  for (const line of textOf(file).split("\n")) {
    current = /^\s*\[(.*)\]/.exec(line)?.[1] ?? current;
    const [, name, given] = /^\s*([\w-]+)\s*=([^#;]*)/.exec(line) ?? [];
    if (current === section && name === key) value = given?.trim();
  }
  return value;
}

/** dunst takes the first `dunstrc` that it finds, and then the drop-ins beside that one. */
function dunstFiles(launch: Launch): string[] {
  const folders = [configHome(launch), ...(launch.env.XDG_CONFIG_DIRS || "/etc/xdg").split(":")];
  const base = folders.map((folder) => join(folder, "dunst/dunstrc")).find((file) => existsSync(file));
  if (!base) return [];
  const dropIns = (unlessMissing(() => readdirSync(`${base}.d`)) ?? []).filter((name) => /^[^.].*\.conf$/.test(name));
  return [base, ...dropIns.sort().map((name) => join(`${base}.d`, name))];
}

function dunstClickProblem(launch: Launch): ClickProblem | null {
  const given = filesGiven(launch, "-conf", "-config", "--config");
  const files = given.length > 0 ? given : dunstFiles(launch);
  const setBy = (key: string): string | undefined => files.findLast((file) => settingIn(file, "global", key));
  const runsAction = (key: string, byDefault: boolean): boolean => {
    const file = setBy(key);
    return file ? /\bdo_action\b/.test(settingIn(file, "global", key) ?? "") : byDefault;
  };
  if (runsAction("mouse_left_click", false)) return null;
  const inForce = setBy("mouse_left_click");
  const usersFile = inForce && (given.length > 0 || inForce.startsWith(configHome(launch))) ? inForce : given.at(-1);
  const file = tilde(usersFile ?? join(configHome(launch), "dunst/dunstrc"));
  const middle = runsAction("mouse_middle_click", true) ? " A middle click does." : "";
  return {
    detail: `A left click does not go to the session.${middle}`,
    fix: `Put \`mouse_left_click = do_action, close_current\` under [global] in ${file}, and restart dunst.`,
  };
}

function makoClickProblem(launch: Launch): ClickProblem | null {
  const usual = [join(userHome(launch.env), ".mako/config"), join(configHome(launch), "mako/config")];
  const file = filesGiven(launch, "-c", "--config").at(-1) ?? usual.find((path) => existsSync(path));
  const flag = valuesOf(launch, "--on-button-left").at(-1);
  const action = flag ?? (file && settingIn(file, "", "on-button-left"));
  if (!action || /^invoke-(default-action|action default)$/.test(action)) return null;
  return {
    detail: "Its settings give a left click another job than going to the session.",
    fix:
      flag || !file
        ? "Start mako without --on-button-left."
        : `Set \`on-button-left=invoke-default-action\` in ${tilde(file)}, and run \`makoctl reload\`.`,
  };
}

/** Returns null for any server but dunst and mako, since Beckon knows of no such setting in the others. */
export function clickProblemOf(server: string, pid: number): ClickProblem | null {
  if (server === "dunst") return dunstClickProblem(launchOf(pid));
  return server === "mako" ? makoClickProblem(launchOf(pid)) : null;
}
