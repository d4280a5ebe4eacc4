import type { ConfigReply } from "../../core/model/desk";
import { oneLine, withoutControls } from "../../core/text";
import { storedValueIn } from "../../history/settings";
import { ensureConfigFile, setConfig, unsetConfig } from "../../system/config-edit";
import { readConfig, type Settings } from "../../system/config-file";
import { asSpelledIn, type KeyPath, keyPathOf, settingsIn, valueAt } from "../../system/config-keys";
import { readingsOf } from "../../system/config-values";
import { Failure } from "../../system/errors";
import { type Paths, pathsFor, tilde } from "../../system/paths";
import { findProgram } from "../../system/run";
import { soundNames } from "../../system/sounds";
import { Client } from "../client";
import { type JsonOption, pad, print, printJson, warn } from "../output";
import { UsageError } from "../usage-error";

const APPLY_MS = 2_000;
const EDITORS = ["nano", "vim", "vi"];

type Action = "list" | "get" | "set" | "unset" | "edit" | "path";

export async function run(
  action: Action,
  key: string | undefined,
  words: string[],
  options: JsonOption,
): Promise<void> {
  const paths = pathsFor();
  if (action === "list" || action === "edit" || action === "path") {
    if (key !== undefined) throw new UsageError(`\`beckon config ${action}\` takes no key.`);
    return { list, edit, path: printPath }[action](paths, options);
  }
  if (key === undefined) throw new UsageError(`Name the setting to ${action}. \`beckon config\` lists them.`);
  if (action === "set") return set(paths, key, words, options);
  if (words.length > 0) throw new UsageError(`\`beckon config ${action}\` takes one key, and no value.`);
  return { get, unset }[action](paths, key, options);
}

/** A faulty setting has the value that the daemon last used. */
function settingsOf(paths: Paths): Settings {
  return readConfig(paths.config, () => storedValueIn(paths.database, "last-good-config") ?? {});
}

function warnOf({ problems }: Settings): void {
  for (const problem of problems) warn(`Warning: ${problem}`);
}

function bare(value: unknown): string {
  return withoutControls(typeof value === "string" ? value : JSON.stringify(value));
}

function valueIn({ config }: Settings, path: KeyPath): unknown {
  return valueAt(config, asSpelledIn(config, path)) ?? null;
}

function printWhole(paths: Paths, { config, problems }: Settings): void {
  printJson({ path: paths.config, config: { ...config }, problems, sounds: soundNames() } satisfies ConfigReply);
}

function list(paths: Paths, { json }: JsonOption): void {
  const settings = settingsOf(paths);
  if (json) printWhole(paths, settings);
  else {
    const rows = settingsIn(settings.config).map(([path, value]) => [oneLine(path.join(".")), bare(value)] as const);
    const width = Math.max(...rows.map(([key]) => Bun.stringWidth(key)));
    print(rows.map(([key, value]) => `${pad(key, width)}  ${value}`).join("\n"));
    print(`\nChange one with \`beckon config set KEY VALUE\`. The file is ${tilde(paths.config)}.`);
  }
  warnOf(settings);
}

function printPath(paths: Paths, { json }: JsonOption): void {
  if (json) printJson({ path: paths.config });
  else print(paths.config);
}

function get(paths: Paths, key: string, { json }: JsonOption): void {
  const path = keyPathOf(key);
  const settings = settingsOf(paths);
  const value = valueIn(settings, path);
  if (json) printJson({ key: path.join("."), value });
  else print(bare(value));
  warnOf(settings);
}

async function set(paths: Paths, key: string, words: string[], options: JsonOption): Promise<void> {
  const [name = "", ...joined] = key.split("=");
  const given = joined.length > 0 ? [joined.join("="), ...words] : words;
  const path = keyPathOf(name);
  if (given.length === 0) throw new UsageError(`Give a value: \`beckon config set ${path.join(".")} VALUE\`.`);
  await setConfig(paths, path, readingsOf(path, given[0] === "=" ? given.slice(1) : given));
  await reportChange(paths, path, options);
}

async function unset(paths: Paths, key: string, options: JsonOption): Promise<void> {
  await unsetConfig(paths, key);
  // A mistyped key can be taken out too, and has no value to report.
  const path = await Promise.try(keyPathOf, key).catch(() => key.split("."));
  await reportChange(paths, path, options);
}

async function reportChange(paths: Paths, path: KeyPath, { json }: JsonOption): Promise<void> {
  await applyNow(paths);
  const settings = settingsOf(paths);
  const value = valueIn(settings, path);
  if (json) printJson({ key: path.join("."), value });
  else print(`${oneLine(path.join("."))} is now ${value === null ? "not set" : bare(value)}.`);
  warnOf(settings);
}

/** A daemon would notice the change by itself, but a script's next command must not get there first. */
async function applyNow(paths: Paths): Promise<void> {
  await new Client(paths).get("/config", APPLY_MS).catch(() => {});
}

async function edit(paths: Paths, { json }: JsonOption): Promise<void> {
  const editor = process.env.VISUAL || process.env.EDITOR || usualEditor(paths);
  await ensureConfigFile(paths);
  // As for git, the variable is a shell command, such as `code --wait`.
  const command = ["/bin/sh", "-c", `${editor} "$1"`, "sh", paths.config];
  // Ctrl-C is the editor's to handle.
  process.on("SIGINT", () => {});
  const status = await Bun.spawn(command, { stdio: ["inherit", "inherit", "inherit"] }).exited;
  if (status !== 0) throw new Failure("failed", `${editor} ended with status ${status}. Check VISUAL and EDITOR.`);
  await applyNow(paths);
  const settings = settingsOf(paths);
  if (json) printWhole(paths, settings);
  else if (settings.problems.length === 0) print(`${tilde(paths.config)} is valid.`);
  if (settings.problems.length === 0) return;
  const advice = "The last good settings still apply there. Run `beckon config edit` again.";
  throw new Failure("bad_file", [...settings.problems, advice].join("\n"));
}

function usualEditor(paths: Paths): string {
  const found = process.stdin.isTTY ? EDITORS.find((name) => findProgram(name)) : undefined;
  if (!found) throw new Failure("unable", `Set EDITOR to your editor, or open ${tilde(paths.config)} yourself.`);
  return found;
}
