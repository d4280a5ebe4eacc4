import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { stripComments } from "jsonc-parser";
import { HOOK_SCRIPT } from "../../system/hook";
import { tilde } from "../../system/paths";
import { linkTarget, readTextFile, requireWritable, writeTextFile } from "../../system/text-file";
import type { SetupJob, SetupResult } from ".";
import { blankFiller, type HookSettings, removeHooks } from "./hook-settings";
import { OWN_MARK } from "./own-file";
import { findReceipt, type SetupRecord, saveReceipt } from "./receipts";
import { unwrapStatusLine } from "./status-line";

/**
 * Takes Beckon's hooks out of one config folder. The result's caveat tells of any that were edited too much to remove.
 */
export function tearDown({ agent, folder, paths, dryRun }: SetupJob): SetupResult {
  const settings = agent.hookSettings(folder);
  const file = readTextFile(settings.file);
  const receipt = findReceipt(paths, agent.name, folder);
  const original = file?.text ?? "";
  const own = "content" in settings;
  const text = own ? withoutOwnFile(original) : withoutHooks(settings, original, receipt);
  if (file && text !== original && !dryRun) {
    if (text === "" && (receipt?.madeFile ?? own)) deleteSettings(settings.file, receipt?.madeFolders ?? []);
    else writeTextFile(settings.file, { ...file, text });
  }
  if (receipt && !dryRun) saveReceipt(paths, agent.name, folder, { ...receipt, removed: true });
  const remains = stripComments(text).includes(HOOK_SCRIPT);
  return {
    agent: agent.name,
    file: settings.file,
    change: text === original ? "none" : "removed",
    events: own ? [] : Object.keys(settings.events),
    caveat: remains ? `${tilde(settings.file)} still names ${HOOK_SCRIPT}, in an entry that was edited by hand.` : null,
  };
}

function withoutOwnFile(original: string): string {
  return original.includes(OWN_MARK) ? "" : original;
}

function withoutHooks(settings: HookSettings, original: string, receipt: SetupRecord | undefined): string {
  if (!original.includes(HOOK_SCRIPT)) return original;
  const stripped = removeHooks(settings.file, unwrapStatusLine(settings.file, original), receipt?.empty ?? {});
  const blank = typeof receipt?.blankLength === "number" ? stripped.slice(0, receipt.blankLength) : null;
  return blank !== null && stripped === blank + blankFiller(blank, settings) ? blank : stripped;
}

function deleteSettings(file: string, madeFolders: string[]): void {
  requireWritable(file);
  rmSync(linkTarget(file));
  for (const folder of madeFolders) if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
}
