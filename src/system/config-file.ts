// Reads config.jsonc so that one mistake costs one setting.
import { readFileSync } from "node:fs";
import { findNodeAtLocation, getNodeValue, type Node, parse, stripComments } from "jsonc-parser";
import * as v from "valibot";
import { STATES } from "../core/model/session";
import { type Config, ConfigSchema, withDefaults } from "./config";
import { Failure, isFailure, messageOf } from "./errors";
import { faultAt, parseJsonc, repeatedKey } from "./jsonc";
import { isMisspelling } from "./nearest";
import { tilde, withHome } from "./paths";
import { decodeText, linkTarget, readTextFile } from "./text-file";

const MOST_PROBLEMS = 20;

export interface Settings {
  config: Config;
  /** Each problem names its line in the file. */
  problems: string[];
}

type Section = Record<string, unknown>;

/** A faulty setting keeps its last good value, or else its default. `lastGood` is called only then. */
export function readConfig(path: string, lastGood: () => unknown = () => ({})): Settings {
  const problems: string[] = [];
  const { text, root } = readTree(path, problems);
  const written = sectionOf(root ? getNodeValue(root) : salvage(text));
  lowerCaseStates(sectionOf(written.alerts));
  const clean = problems.length === 0 ? v.safeParse(ConfigSchema, written) : null;
  if (clean?.success) return { config: clean.output, problems };

  const good = withDefaults(lastGood());
  // After a fault of syntax, whatever is missing may have been lost to it.
  const settings = root ? written : merged(structuredClone(good), written);
  const config = mended(settings, good, (keys, message) => {
    if (!root) return;
    const node = findNodeAtLocation(root, keys) ?? findNodeAtLocation(root, keys.slice(0, -1)) ?? root;
    const offset = (node.parent?.type === "property" ? node.parent : node).offset;
    problems.push(faultAt(path, text, offset, `${keys.join(".")} ${message}`).message);
  });
  return { config: { ...config, history: mostPrivate(config.history, good.history, text) }, problems };
}

export function describeProblems(problems: string[]): string | null {
  return problems.length > 0 ? `${problems.join(" ")} The last good settings still apply there.` : null;
}

/** The returned `root` is null if the file is empty, or cannot be parsed whole. */
function readTree(path: string, problems: string[]): { text: string; root: Node | null } {
  let text = "";
  try {
    const file = readTextFile(path);
    if (!file && linkTarget(path) !== path)
      throw new Failure("bad_file", `${tilde(path)} is a link to a file that is gone.`);
    text = file?.text ?? "";
    const root = parseJsonc(path, text, { allowTrailingComma: true });
    if (root && root.type !== "object") throw faultAt(path, text, root.offset, "the settings must be an object");
    const twice = root && repeatedKey(root);
    if (twice) problems.push(faultAt(path, text, twice.offset, `${twice.value} is given twice`).message);
    return { text, root };
  } catch (error) {
    problems.push(messageOf(error));
    return { text: isFailure(error, "bad_encoding") ? decodeText(readFileSync(path)).text : text, root: null };
  }
}

/** Recovers what it can from a file with bad syntax. The parser goes on past a fault, unless the values are nested too deeply. */
function salvage(text: string): unknown {
  try {
    return liftNestedSections(sectionOf(parse(text)));
  } catch {
    return {};
  }
}

/** A missing brace puts the sections that follow inside the one before. This moves them back to the top. */
function liftNestedSections(root: Section, section = root): Section {
  for (const [key, value] of Object.entries(section)) {
    if (section !== root && Object.hasOwn(withDefaults({}), key) && !(key in root)) {
      root[key] = value;
      delete section[key];
    }
    if (isSection(value)) liftNestedSections(root, value);
  }
  return root;
}

/** A state's name matches in any letter case, here as everywhere. */
function lowerCaseStates(alerts: Section): void {
  for (const key of Object.keys(alerts)) {
    const state = STATES.find((name) => name === key.toLowerCase() && !(name in alerts));
    if (!state) continue;
    alerts[state] = alerts[key];
    delete alerts[key];
  }
}

export function isSection(value: unknown): value is Section {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function sectionOf(value: unknown): Section {
  return isSection(value) ? value : {};
}

function merged(base: object, more: Section): Section {
  const result: Section = { ...base };
  for (const [key, value] of Object.entries(more))
    result[key] = isSection(value) && isSection(result[key]) ? merged(result[key], value) : value;
  return result;
}

type Key = string | number;

/** Replaces one faulty setting after another, until the rest is valid. */
function mended(settings: Section, good: Config, onFault: (keys: Key[], message: string) => void): Config {
  const at = (from: unknown, keys: Key[]): unknown => keys.reduce((value, key) => Object(value)[key], from);
  for (let faults = 0; faults < MOST_PROBLEMS; faults++) {
    const result = v.safeParse(ConfigSchema, settings, { abortEarly: true });
    if (result.success) return result.output;
    const [{ path, message, expected }] = result.issues;
    const faulty = path?.map(({ key }) => key as Key) ?? [];
    onFault(faulty, message);
    // Settings that only make sense together, such as the two ends of quiet hours, fall back together.
    const keys = at(settings, faulty) === undefined || faulty[1] === "quietHours" ? faulty.slice(0, 2) : faulty;
    const above = keys.slice(0, -1);
    const key = keys.at(-1) ?? "";
    const section = at(settings, above);
    if (Array.isArray(section)) section.splice(Number(key), 1);
    if (!isSection(section)) continue;
    const earlier = sectionOf(at(good, above));
    delete section[key];
    // An unknown key may be any of the missing ones, mistyped.
    const lost = expected === "never" ? Object.keys(earlier) : [String(key)];
    for (const name of lost) if (Object.hasOwn(earlier, name)) section[name] ??= structuredClone(earlier[name]);
  }
  return good;
}

/** This matches anything like `key: value`, even in text that is not valid JSON. */
const ENTRY = /["']?([\w.]+)["']?\s*[:=]\s*(\[[^\]}]*|"[^"]*"|'[^']*'|\w+)/g;

/** Whatever the mistake was, nothing that the file or the last good settings keep out of history gets in. */
function mostPrivate(now: Config["history"], good: Config["history"], text: string): Config["history"] {
  const entries = Array.from(
    stripComments(text.replace(/[“”‘’]/g, '"')).matchAll(ENTRY),
    ([, key = "", value = ""]) => ({
      key: key.replace(/^history\./i, "").toLowerCase(),
      value,
    }),
  );
  const named = entries
    .filter(({ key }) => isMisspelling(key, "exclude") && key !== "include")
    .flatMap(({ value }) => Array.from(value.matchAll(/(["'])(.+?)\1(\s*:)?/g)))
    .flatMap(([, , name = "", isKey]) => (isKey ? [] : withHome(name)));
  const refusesText = entries.some(({ key, value }) => key === "text" && /^["']?(false|no|off|0)["']?$/i.test(value));
  return { exclude: [...new Set([...good.exclude, ...now.exclude, ...named])], text: now.text && !refusesText };
}
