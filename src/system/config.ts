// The settings: their types, their schema and their defaults. config-file.ts reads them from config.jsonc.
import * as v from "valibot";
import type { Counts } from "../core/model/usage";
import type { AlertSettings } from "../core/state/alerts";
import { parseHotkey } from "./hotkey";
import { withHome } from "./paths";

export interface RemoteSettings {
  port: number | null;
  address: string | null;
  url: string | null;
  certificate: string | null;
  key: string | null;
}

/** Prices are in dollars for a million tokens. `fast` is what fast mode multiplies them by. */
export type PriceOverride = Partial<Record<keyof Counts | "fast", number>>;

export interface Config {
  alerts: AlertSettings;
  hotkeys: { next: string | null; menu: string | null; panel: string | null };
  /** With this off, a click on the pill opens the native menu. */
  panel: boolean;
  keepAwake: boolean;
  remote: RemoteSettings;
  history: { exclude: string[]; text: boolean };
  projects: { roots: string[] };
  channels: { delay: number; ntfyServer: string };
  prices: Record<string, PriceOverride>;
  notices: { conflict: boolean; limitReset: boolean } & Record<
    "contextPercent" | "limitPercent" | "dailyBudget" | "monthlyBudget",
    number | null
  >;
}

const Switch = v.boolean("must be true or false");

const SOUND = "must be true, false or the name of a sound";
const Sound = v.union([v.boolean(), v.pipe(v.string(), v.trim(), v.regex(/^\w[\w .-]{0,63}$/, SOUND))], SOUND);

const TIME = 'must be a 24-hour time such as "22:30"';
const Time = v.pipe(
  v.string(TIME),
  v.trim(),
  v.regex(/^([01]?\d|2[0-3]):[0-5]\d$/, TIME),
  v.transform((time) => time.padStart(5, "0")),
);

const HOTKEY = 'must be null, or one key with cmd or ctrl, such as "ctrl+alt+j"';
const HotkeyText = v.nullable(
  v.pipe(
    v.string(HOTKEY),
    v.check((text) => parseHotkey(text) !== null, HOTKEY),
  ),
);

const ORIGIN = "must be an https address with no path";
export const HttpsOrigin = v.pipe(
  v.string(ORIGIN),
  v.check((text) => /^https:\/\/[^/?#@\s]+\/?$/.test(text) && URL.canParse(text), ORIGIN),
);

const SERVER = "must be an http or https address, with no password";
const PORT = "must be a port number";
const Port = v.pipe(v.number(PORT), v.integer(PORT), v.minValue(1, PORT), v.maxValue(65_535, PORT));
const ADDRESS = "must be one of this computer's IPv4 addresses";
const Address = v.pipe(v.string(ADDRESS), v.ipv4(ADDRESS), v.notValue("0.0.0.0", ADDRESS));
const FILE = "must be a path that starts with / or ~/";
const FilePath = v.pipe(v.string(FILE), v.regex(/^~?\//, FILE), v.transform(withHome));

const AMOUNT = "must be a number, not below 0";
const Amount = v.pipe(v.number(AMOUNT), v.minValue(0, AMOUNT));
const Percent = v.pipe(Amount, v.maxValue(100, "must be at most 100"));
const PROJECT = "must be a project's name or folder";
const Project = v.pipe(v.string(PROJECT), v.trim(), v.nonEmpty(PROJECT), v.transform(withHome));

function section<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, v.InferOutput<v.StrictObjectSchema<Entries, undefined>>> {
  const unknownKey = `is not a setting (here: ${Object.keys(entries).join(", ")})`;
  return v.pipe(
    v.unknown(),
    v.check((value) => typeof value === "object" && value !== null && !Array.isArray(value), "must be an object"),
    v.strictObject(entries, (issue) => (issue.expected === "never" ? unknownKey : "is missing")),
  );
}

/** Makes a section optional. It may be left out because each of its settings has a default. */
function optional<Output>(schema: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output> {
  return v.optional(schema, {});
}

function stateAlert(sound: boolean): v.GenericSchema<unknown, AlertSettings["done"]> {
  return optional(section({ enabled: v.optional(Switch, true), sound: v.optional(Sound, sound) }));
}

export const ConfigSchema: v.GenericSchema<unknown, Config> = section({
  alerts: optional(
    section({
      approval: stateAlert(true),
      question: stateAlert(true),
      error: stateAlert(true),
      done: stateAlert(false),
      quietHours: v.nullish(section({ from: Time, to: Time }), null),
    }),
  ),
  hotkeys: optional(
    section({
      next: v.optional(HotkeyText, "ctrl+alt+cmd+n"),
      menu: v.optional(HotkeyText, "ctrl+alt+cmd+b"),
      panel: v.optional(HotkeyText, "ctrl+alt+cmd+p"),
    }),
  ),
  panel: v.optional(Switch, true),
  keepAwake: v.optional(Switch, false),
  history: optional(
    section({ exclude: v.optional(v.array(Project, "must be a list"), []), text: v.optional(Switch, true) }),
  ),
  projects: optional(section({ roots: v.optional(v.array(FilePath, "must be a list"), []) })),
  channels: optional(
    section({
      delay: v.optional(v.pipe(Amount, v.maxValue(86_400, "must be at most a day")), 60),
      ntfyServer: v.optional(v.pipe(v.string(SERVER), v.regex(/^https?:\/\/[^@?#\s]+$/, SERVER)), "https://ntfy.sh"),
    }),
  ),
  prices: optional(
    v.record(
      v.string(),
      v.pipe(
        section({
          input: v.optional(Amount),
          output: v.optional(Amount),
          cacheRead: v.optional(Amount),
          cacheWrite: v.optional(Amount),
          cacheWriteHour: v.optional(Amount),
          fast: v.optional(Amount),
        }),
        v.check(
          ({ fast, ...rates }) => Object.keys(rates).length === 0 || ("input" in rates && "output" in rates),
          "needs both input and output",
        ),
      ),
      "must be an object",
    ),
  ),
  notices: optional(
    section({
      conflict: v.optional(Switch, true),
      contextPercent: v.nullish(Percent, null),
      limitPercent: v.nullish(Percent, null),
      limitReset: v.optional(Switch, false),
      dailyBudget: v.nullish(Amount, null),
      monthlyBudget: v.nullish(Amount, null),
    }),
  ),
  remote: optional(
    v.pipe(
      section({
        port: v.nullish(Port, null),
        address: v.nullish(Address, null),
        url: v.nullish(HttpsOrigin, null),
        certificate: v.nullish(FilePath, null),
        key: v.nullish(FilePath, null),
      }),
      v.check(({ certificate, key }) => !certificate === !key, "needs both a certificate and its key, or neither"),
    ),
  ),
});

/** "Open Settings" writes this text if there is no settings file yet. */
export const CONFIG_TEMPLATE = `// Beckon's settings. They apply when this file is saved.
{
  "alerts": {
    // "approval": { "enabled": true, "sound": "Glass" },
    // "done": { "enabled": true, "sound": false },
    // "quietHours": { "from": "22:00", "to": "07:30" },
  },
  // "hotkeys": { "next": "ctrl+alt+cmd+n", "menu": "ctrl+alt+cmd+b", "panel": "ctrl+alt+cmd+p" },
  // "keepAwake": true,
}
`;

/** Fills in the defaults of settings that are known to be valid. */
export function withDefaults(settings: unknown): Config {
  return v.parse(ConfigSchema, settings);
}
