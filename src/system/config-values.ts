// Reads a setting's value as people type it. One text can mean several things, such as `off` for false or for null, so
// this file lists the readings, and the schema picks the first that fits the setting.
import { type ParseError, parse } from "jsonc-parser";
import { secondsIn } from "../core/durations";
import { folded, oneLine } from "../core/text";
import type { KeyPath } from "./config-keys";
import { Failure } from "./errors";
import { isTooDeep } from "./json";
import { soundNames } from "./sounds";

const LONGEST_JSON = 4_000;
const ON = /^(true|on|yes|y|enabled?|1)$/i;
const OFF = /^(false|off|no|n|disabled?|0|none|null|never|)$/i;
const NUMBER = /^\$? ?(\d+(?:\.\d+|,\d{1,2})?|\.\d+) ?[%$]?$/;
const TIME = "(\\d{1,2})(?:[:.h]?(\\d\\d))? ?(am|pm)?";
const RANGE = new RegExp(`^(?:from )?(${TIME})(?: ?[-–—/,] ?| to | until | )(?<to>${TIME})$`, "i");

/** Returns what the words may mean for this setting, the likeliest first. The list is never empty. */
export function readingsOf(path: KeyPath, words: string[]): unknown[] {
  const text = words.join(" ").trim();
  // Text that opens like JSON is never taken for a name, or a slip in a list would become a project.
  if (/^[[{]/.test(text)) return [asJson(text)];
  const plain = text.replace(/^(["'])(.*)\1$/s, "$2");
  if (OFF.test(plain)) return [...(plain === "0" ? [0] : []), false, null, []];
  const pairs = asPairs(path, text);
  if (pairs.length > 0) return pairs;
  return [
    ...asNumber(path, plain),
    ...(ON.test(plain) ? [true] : []),
    ...asHours(plain),
    asName(path, plain),
    asList(words.length > 1 ? words : [plain]),
  ];
}

function asJson(text: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = text.length > LONGEST_JSON ? undefined : parse(text, errors, { allowTrailingComma: true });
  if (value !== undefined && errors.length === 0 && !isTooDeep(value)) return value;
  throw new Failure("bad_request", `${oneLine(text, 80)} is not valid JSON. Put it in single quotes for the shell.`);
}

function asNumber(path: KeyPath, text: string): number[] {
  const digits = NUMBER.exec(text)?.[1];
  if (digits) return [Number(digits.replace(",", "."))];
  const seconds = path.join(".") === "channels.delay" ? secondsIn(text) : null;
  return seconds === null ? [] : [seconds];
}

/** Turns `7`, `7.30` or `10pm` into a 24-hour time. Any other text stays, for the schema to refuse. */
function asTime(text: string): string {
  const [, hour, minute = "00", half] = new RegExp(`^${TIME}$`, "i").exec(text) ?? [];
  if (hour === undefined || (half && Number(hour) > 12)) return text;
  const hours = half ? (Number(hour) % 12) + (folded(half) === "pm" ? 12 : 0) : Number(hour);
  return `${hours === 24 && minute === "00" ? "00" : String(hours).padStart(2, "0")}:${minute}`;
}

function asHours(text: string): object[] {
  const range = RANGE.exec(text);
  return range ? [{ from: asTime(range[1] ?? ""), to: asTime(range.groups?.to ?? "") }] : [];
}

function asName(path: KeyPath, text: string): string {
  if (path[1] === "quietHours") return asTime(text);
  return (path.at(-1) === "sound" && soundNames().find((name) => folded(name) === folded(text))) || text;
}

function asList(words: string[]): string[] {
  return words.flatMap((word) => word.split(",").map((item) => item.trim())).filter(Boolean);
}

/** Reads `input=3 output=15`, which gives several settings of one section at once. */
function asPairs(path: KeyPath, text: string): object[] {
  if (!/^\w+=/.test(text)) return [];
  const entries = text.split(/[\s,]+(?=\w+=)/).map((pair) => {
    const name = pair.slice(0, pair.indexOf("="));
    const value = pair.slice(name.length + 1);
    if (path[1] === "quietHours") return [name, asTime(value)];
    const asSwitch = ON.test(value) || (OFF.test(value) ? false : undefined);
    return [name, asNumber([...path, name], value)[0] ?? asSwitch ?? asName([...path, name], value)];
  });
  return [Object.fromEntries(entries)];
}
