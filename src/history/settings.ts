import { existsSync } from "node:fs";
import { openExisting } from "../store/recovery";
import { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { readConfig, type Settings } from "../system/config-file";
import type { Paths } from "../system/paths";

/** Reads the settings for a command. If they are broken, the values that the daemon or an index last used apply. */
export function settingsOf(paths: Paths): Settings {
  return readConfig(paths.config, () => {
    const daemon = storedValueIn<Partial<Config>>(paths.database, "last-good-config");
    const usage = storedValueIn<Pick<Config, "prices"> & { exclude: string[] }>(paths.usage, "settings");
    const text = storedValueIn<Config["history"]>(paths.text, "settings");
    const exclude = [daemon?.history, usage, text].flatMap((known) => known?.exclude ?? []);
    // The text index's own value of `text` comes first, since the daemon's could be older and have all text deleted.
    return { history: { exclude, text: (text ?? daemon?.history)?.text }, prices: (usage ?? daemon)?.prices };
  });
}

export function storedValueIn<Value>(path: string, name: string): Value | null {
  if (!existsSync(path)) return null;
  try {
    using database = openExisting(path);
    return new StoredValue<Value | null>(database, name, null).get();
  } catch {
    // `doctor` reports a database that cannot be read.
    return null;
  }
}
