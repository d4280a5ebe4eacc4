// Changes settings, for `beckon config` and for the API. A value is checked against the schema before anything is
// written. config-keys.ts names the settings, config-values.ts reads what people type, and config-text.ts edits the text.
import { existsSync, lstatSync } from "node:fs";
import { getNodeValue } from "jsonc-parser";
import * as v from "valibot";
import { oneLine } from "../core/text";
import { CONFIG_TEMPLATE, ConfigSchema } from "./config";
import { isSection, readConfig } from "./config-file";
import { asSpelledIn, type KeyPath, keyPathOf, settingsIn, valueAt, withValue } from "./config-keys";
import { withoutSetting, withSetting } from "./config-text";
import { Failure, isFailure, unlessMissing } from "./errors";
import { faultAt, parseJsonc } from "./jsonc";
import { newlineOf } from "./jsonc-edit";
import { tryLock } from "./lock";
import { makePrivateFolder, type Paths, tilde } from "./paths";
import { pollUntil } from "./poll";
import { readTextFile, type TextFile, writeTextFile } from "./text-file";

const LOCK_MS = 10_000;

/** Some settings mean nothing alone. A refusal says how to give them together. */
const TOGETHER: [RegExp, string][] = [
  [/^alerts\.quietHours/, "Give both ends, as in `beckon config set alerts.quietHours 22:00-07:30`, or `off`."],
  [/^prices\b/, "Give dollars for a million tokens, as in `beckon config set prices.MODEL input=3 output=15`."],
  [/^remote$/, "Give them together, as in `beckon config set remote certificate=FILE key=FILE`."],
];
const CERTIFICATE_PAIR = [
  ["remote", "certificate"],
  ["remote", "key"],
];

/** The file as it is now. `written` is what it says, and `valid` is that without its mistakes, and with the defaults. */
interface Current {
  text: string;
  written: unknown;
  valid: unknown;
}

/**
 * Sets a key to the first of `readings` that the schema accepts. An object changes only the settings that it names.
 * A mistake elsewhere in the file is left as it is.
 */
export function setConfig(paths: Paths, path: KeyPath, readings: unknown[]): Promise<void> {
  return rewrite(paths, (current) => {
    const problems = readings.map((value) => problemWith(current, path, settingsIn(value, path)));
    const fitting = problems.indexOf(null);
    if (fitting < 0) throw new Failure("bad_request", problems[0] ?? "A value is needed.");
    return settingsIn(readings[fitting], path).reduce(
      (text, [inner, value]) => withSetting(text, asSpelledIn(current.written, inner), value),
      current.text,
    );
  });
}

/** Takes a key out of the file, so that its default applies. That may be a mistyped key, which is no setting. */
export function unsetConfig(paths: Paths, key: string): Promise<void> {
  return rewrite(paths, (current) => {
    const literal = key.split(".");
    if (valueAt(current.written, literal) !== undefined && valueAt(current.valid, literal) === undefined)
      return withoutSetting(current.text, literal);
    const path = keyPathOf(key);
    const gone = CERTIFICATE_PAIR.some((one) => Bun.deepEquals(one, path)) ? CERTIFICATE_PAIR : [path];
    const spelled = gone.map((one) => asSpelledIn(current.written, one));
    if (spelled.every((one) => valueAt(current.written, one) === undefined)) return current.text;
    const problem = problemWith(
      current,
      path,
      gone.map((one) => [one, undefined]),
    );
    if (problem) throw new Failure("bad_request", problem);
    return spelled.reduce(withoutSetting, current.text);
  });
}

/** Makes the file, with examples in comments, unless it is there. */
export function ensureConfigFile(paths: Paths): Promise<void> {
  return locked(paths, () => {
    if (!existsSync(paths.config)) writeTextFile(paths.config, { text: CONFIG_TEMPLATE, encoding: "utf-8" });
  });
}

function problemWith({ written, valid }: Current, path: KeyPath, changes: [KeyPath, unknown][]): string | null {
  const issueAfter = (start: unknown): v.BaseIssue<unknown> | undefined => {
    const changed = changes.reduce((all, [inner, value]) => withValue(all, asSpelledIn(all, inner), value), start);
    return v.safeParse(ConfigSchema, changed, { abortEarly: true }).issues?.[0];
  };
  const issue = issueAfter(valid);
  if (!issue) return null;
  // The change may complete a section that is faulty as it stands, such as quiet hours with one end.
  const above = asSpelledIn(written, path).slice(0, -1);
  const section = valueAt(written, above);
  if (above.length > 0 && isSection(section) && !issueAfter(withValue(valid, above, section))) return null;
  const key = oneLine(v.getDotPath(issue) ?? path.join("."), 200);
  const advice = TOGETHER.find(([keys]) => keys.test(key))?.[1];
  return [`${key} ${issue.message}.`, advice, "Nothing was changed."].filter(Boolean).join(" ");
}

function rewrite(paths: Paths, change: (current: Current) => string): Promise<void> {
  return locked(paths, () => {
    const { file, written } = readForEditing(paths.config);
    const text = change({ text: file.text, written, valid: readConfig(paths.config).config });
    if (text === file.text) return;
    // A slip in the editing must never cost the user their file.
    parseJsonc(paths.config, text, { allowTrailingComma: true });
    writeTextFile(paths.config, { ...file, text });
  });
}

/** Returns a file that holds an object, and throws for one that cannot be understood whole. */
function readForEditing(path: string): { file: TextFile; written: unknown } {
  try {
    const found = readTextFile(path);
    if (!found && unlessMissing(() => lstatSync(path)))
      throw new Failure("bad_file", `${tilde(path)} is a link to a file that is gone.`);
    const file = found?.text.trim() ? found : { encoding: found?.encoding ?? "utf-8", text: CONFIG_TEMPLATE };
    const root = parseJsonc(path, file.text, { allowTrailingComma: true });
    if (root && root.type !== "object") throw faultAt(path, file.text, root.offset, "the settings must be an object");
    if (root) return { file, written: getNodeValue(root) };
    const newline = newlineOf(file.text);
    return { file: { ...file, text: `${file.text.trimEnd()}${newline}{}${newline}` }, written: {} };
  } catch (error) {
    if (!isFailure(error, "bad_file", "bad_encoding")) throw error;
    throw new Failure(error.code, `${error.message} Nothing was changed. Correct that with \`beckon config edit\`.`);
  }
}

/** The daemon and any number of commands may write at once, and each has to start from what the last one wrote. */
async function locked(paths: Paths, work: () => void): Promise<void> {
  if (!existsSync(paths.home)) makePrivateFolder(paths.home);
  const lock = await pollUntil(LOCK_MS, () => tryLock(paths.configLock));
  if (!lock) throw new Failure("busy", "Another command is changing the settings. Try again in a moment.");
  try {
    work();
  } finally {
    lock.release();
  }
}
