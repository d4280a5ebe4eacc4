import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { unlessMissing } from "../system/errors";
import { unregisterBundle } from "../system/launch-services";
import type { Paths } from "../system/paths";

/** Has LaunchServices forget the app and every version of the notifier's helper, while they are still there. */
export async function unregisterBundles(app: string | null, { helpers }: Paths): Promise<void> {
  const notifiers = new Bun.Glob("*/*.app");
  const bundles = existsSync(helpers)
    ? [...notifiers.scanSync({ cwd: helpers, absolute: true, onlyFiles: false })]
    : [];
  for (const bundle of app ? [app, ...bundles] : bundles) await unregisterBundle(bundle);
}

/**
 * Lists Beckon's own files by name, never the folder as a whole: BECKON_HOME may be a folder that
 * holds other things. Without `purge` the user's settings and data stay.
 */
export function ownFiles(paths: Paths, purge: boolean): string[] {
  const { binary, hook, spool, held, opener, socket, lock, pid, helpers, appVersion, appLock, startRequest } = paths;
  const program = [binary, hook, spool, held, opener, socket, lock, pid, helpers, appVersion, appLock, startRequest];
  const data = [
    paths.config,
    paths.database,
    paths.log,
    paths.rejected,
    paths.receipts,
    paths.install,
    paths.certificate,
    paths.secrets,
    paths.prices,
  ];
  // These are SQLite's side files, the older log, and what an interrupted install left.
  const companions = (unlessMissing(() => readdirSync(paths.home)) ?? []).filter(
    (name) =>
      /^stage\.\w{6}$/.test(name) ||
      (purge && [paths.database, paths.usage, paths.text, paths.log].some((file) => name.startsWith(basename(file)))),
  );
  return [...program, paths.configLock, ...(purge ? data : []), ...companions.map((name) => join(paths.home, name))];
}
