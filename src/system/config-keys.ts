// Names settings by dotted keys, such as `alerts.done.sound`. The names come from the schema's own defaults.
import { folded, oneLine } from "../core/text";
import { withDefaults } from "./config";
import { isSection, sectionOf } from "./config-file";
import { Failure } from "./errors";
import { nearestNames } from "./nearest";

/** The steps to a setting or a section, which are kept apart because a model's name can hold dots. */
export type KeyPath = string[];

const RATES = ["input", "output", "cacheRead", "cacheWrite", "cacheWriteHour", "fast"];

/** These names belong to every object, so the schema drops a model that has one. */
const RESERVED = ["__proto__", "constructor", "prototype"];

function pathsIn(value: unknown, above: KeyPath = []): KeyPath[] {
  return Object.entries(sectionOf(value)).flatMap(([key, inner]) => [
    [...above, key],
    ...pathsIn(inner, [...above, key]),
  ]);
}

/** Letter case does not count, and neither does `quiet-hours` or `quiet_hours` for `quietHours`. */
function spelling(key: string): string {
  return folded(key).replace(/[-_]/g, "");
}

/** Returns the path that a key names, and throws with the nearest keys if it names none. */
export function keyPathOf(typed: string): KeyPath {
  const key = typed.trim();
  const known = pathsIn(withDefaults({ alerts: { quietHours: { from: "0:00", to: "0:00" } } }));
  const path = known.find((one) => spelling(one.join(".")) === spelling(key)) ?? pricePathOf(key);
  if (path) return path;
  const nearest = nearestNames(
    key,
    known.map((one) => one.join(".")),
  );
  throw new Failure("bad_request", `"${oneLine(key, 80)}" is not a setting.${nearest} \`beckon config\` lists them.`);
}

/** All that stands between `prices.` and the name of a rate is the model, with or without quotes. */
function pricePathOf(key: string): KeyPath | null {
  const [section = "", ...parts] = key.split(".");
  if (folded(section) !== "prices") return null;
  const rate = RATES.filter((name) => parts.length > 1 && spelling(name) === spelling(parts.at(-1) ?? ""));
  const model = parts
    .slice(0, parts.length - rate.length)
    .join(".")
    .replace(/^(["'])(.*)\1$/, "$2");
  return /^\P{Cc}{1,200}$/u.test(model) && !RESERVED.includes(model) ? ["prices", model, ...rate] : null;
}

/** Returns a path as these settings spell it. The names of states and models count in any letter case. */
export function asSpelledIn(settings: unknown, path: KeyPath): KeyPath {
  const [section = "", name, ...rest] = path;
  const names = Object.keys(sectionOf(valueAt(settings, [section])));
  const anyCase = section === "prices" || (section === "alerts" && name !== "quietHours");
  if (name === undefined || !anyCase || names.includes(name)) return path;
  return [section, names.find((other) => folded(other) === folded(name)) ?? name, ...rest];
}

export function valueAt(settings: unknown, path: KeyPath): unknown {
  return path.reduce(
    (value, key) => (isSection(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    settings,
  );
}

/** Returns a copy of the settings with one value replaced, or taken out if it is undefined. */
export function withValue(settings: unknown, [key, ...rest]: KeyPath, value: unknown): unknown {
  if (key === undefined) return value;
  const { [key]: _replaced, ...others } = sectionOf(settings);
  const inner = withValue(valueAt(settings, [key]), rest, value);
  return inner === undefined ? others : { ...others, [key]: inner };
}

/** Lists each single setting in a value, with its path. */
export function settingsIn(value: unknown, path: KeyPath = []): [KeyPath, unknown][] {
  const entries = Object.entries(sectionOf(value));
  return entries.length > 0 ? entries.flatMap(([key, inner]) => settingsIn(inner, [...path, key])) : [[path, value]];
}
