import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { AGENTS } from "../../agents";
import { configFolders } from "../../agents/setup";
import { tearDown } from "../../agents/setup/tear-down";
import type { StoredChannel } from "../../channels";
import { unregisterService } from "../../install/login";
import { readRecord, removeEmptyFolders, writeRecord } from "../../install/record";
import { ownFiles, unregisterBundles } from "../../install/remove";
import { takeOffPath } from "../../install/symlink";
import { Funnel } from "../../pairing/funnel";
import { openDatabase } from "../../store/database";
import { StoredValue } from "../../store/stored-value";
import { messageOf } from "../../system/errors";
import { HOOK_SCRIPT } from "../../system/hook";
import { type Paths, pathsFor, tilde } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { run as runProgram } from "../../system/run";
import { dropSecret } from "../../system/secrets";
import { type JsonOption, print, printJson, warn } from "../output";
import { shutDown } from "../shut-down";

interface Leftover {
  path: string;
  reason: string;
}

/** Each step is taken whether or not those before it worked. */
export async function run({ purge = false, json }: JsonOption & { purge?: boolean }): Promise<void> {
  const paths = pathsFor();
  const left: Leftover[] = [];
  async function step(path: string | null | undefined, work: () => unknown): Promise<void> {
    if (path) await Promise.try(work).catch((error) => left.push({ path, reason: messageOf(error) }));
  }

  const record = readRecord(paths);
  const installed = [record?.service?.file, record?.app, record?.link, paths.binary].flatMap((path) =>
    path && existsSync(path) ? path : [],
  );
  const unhooked: string[] = [];
  for (const agent of AGENTS) {
    for (const folder of configFolders(agent, paths, process.env)) {
      await step(agent.hookSettings(folder).file, () => {
        const { change, file, caveat } = tearDown({ agent, folder, paths, dryRun: false });
        if (change === "removed") unhooked.push(file);
        if (caveat) left.push({ path: file, reason: caveat });
      });
    }
  }
  const hasHooksLeft = left.length > 0;

  await step(paths.pid, () => shutDown(record, paths));
  await step("Tailscale Funnel", () => closeFunnel(paths));
  if (PLATFORM === "darwin") await unregisterBundles(record?.app ?? null, paths);
  if (record) {
    const { service, link, app } = record;
    await step(service?.file, () => unregisterService(record));
    await step(link, () => takeOffPath(record, paths));
    if (app) await step(app, () => rmSync(app, { recursive: true, force: true }));
    await step(paths.install, () => writeRecord(paths, { ...record, app: null, agentsOffered: [] }));
  }
  if (purge) await step(paths.secrets, () => dropKeychainEntries(paths));
  for (const path of ownFiles(paths, purge)) await step(path, () => rmSync(path, { recursive: true, force: true }));
  removeEmptyFolders([dirname(paths.binary), ...(record?.madeFolders ?? []), ...(purge ? [paths.home] : [])]);

  const removed = installed.filter((path) => !left.some((leftover) => leftover.path === path));
  const kept = existsSync(paths.home) ? paths.home : null;
  if (left.length > 0) process.exitCode = 1;
  if (json) return printJson({ unhooked, removed, kept, left });
  for (const file of unhooked) print(`Removed Beckon's hooks from ${tilde(file)}`);
  for (const path of removed) print(`Removed ${tilde(path)}`);
  print(left.length > 0 ? "Beckon is uninstalled, except for what follows." : "Beckon is uninstalled.");
  for (const { path, reason } of left) warn(reason.includes(tilde(path)) ? reason : `${tilde(path)}: ${reason}`);
  if (hasHooksLeft) warn(`In an agent's settings, delete each entry that names ${HOOK_SCRIPT}. It now does nothing.`);
  if (kept)
    print(
      `${tilde(kept)} ${purge ? "holds files that are not Beckon's, so it stays" : "has your settings and data; delete it if you do not want them"}.`,
    );
}

/** Only the database knows which Funnel is Beckon's. A database that cannot be read must not stop the uninstall. */
async function closeFunnel(paths: Paths): Promise<void> {
  if (!existsSync(paths.database)) return;
  using database = await Promise.try(openDatabase, paths.database).catch(() => null);
  const funnel = database && new Funnel(database, runProgram);
  const isOpen = await Promise.try(() => funnel?.origin).catch(() => null);
  if (isOpen) await funnel?.close();
}

/** Only the database knows which entries are Beckon's. A database that cannot be read must not stop the uninstall. */
async function dropKeychainEntries(paths: Paths): Promise<void> {
  const stored = (): StoredChannel[] => {
    using database = openDatabase(paths.database);
    return new StoredValue<StoredChannel[]>(database, "channels", []).get();
  };
  const channels = existsSync(paths.database) ? await Promise.try(stored).catch(() => []) : [];
  for (const { kept } of channels) if (kept.place === "keychain") await dropSecret(paths, kept);
}
