// Installs Beckon's hooks for an agent, either as entries in the user's settings (hook-settings.ts, status-line.ts) or
// as a file of Beckon's own (own-file.ts). receipts.ts records what was changed, so that tear-down.ts can restore the
// original bytes. readable.ts warns of settings that the agent would refuse to load.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripComments } from "jsonc-parser";
import { oneLine } from "../../core/text";
import { Failure } from "../../system/errors";
import { hookLine, installHook } from "../../system/hook";
import { type Environment, type Paths, tilde } from "../../system/paths";
import { findProgram } from "../../system/run";
import { isWritable, readTextFile, type TextFile, writeTextFile } from "../../system/text-file";
import { VERSION } from "../../system/version";
import type { Agent } from "../agent";
import { addHooks, blankFiller, type HookSettings, hasHooks, parseSettings } from "./hook-settings";
import { OWN_MARK, type OwnFile } from "./own-file";
import { whyUnreadable } from "./readable";
import { findReceipt, receiptsOf, type SetupRecord, saveReceipt } from "./receipts";
import { withStatusLine } from "./status-line";

export interface SetupResult {
  agent: string;
  file: string;
  change: "added" | "updated" | "removed" | "none";
  /** The hooked events. The list is empty if the whole file is Beckon's. */
  events: string[];
  /** Why the hooks would not run as things stand. */
  caveat: string | null;
  /** The file cannot be written, so the change is left to the user. */
  readOnly?: true;
}

export interface SetupJob {
  agent: Agent;
  folder: string;
  paths: Paths;
  dryRun: boolean;
  /** Whether to wrap the status line's command, so that Beckon gets its input. Left out, the command stays as it is. */
  statusLine?: boolean;
  /** Brings the hooks that are there up to date, and adds only those that are new since they were written. */
  renew?: boolean;
}

export function isInstalled(agent: Agent, env: Environment): boolean {
  return (
    existsSync(join(agent.configFolder(env), agent.detectionFile ?? "")) || findProgram(agent.program, env) !== null
  );
}

export function isSetUp(agent: Agent, paths: Paths, env: Environment): boolean {
  return findReceipt(paths, agent.name, agent.configFolder(env)) !== undefined;
}

/** The agent's current config folder, and every other in which it was set up. */
export function configFolders(agent: Agent, paths: Paths, env: Environment): string[] {
  const earlier = receiptsOf(paths).filter((receipt) => receipt.agent === agent.name);
  return [...new Set([agent.configFolder(env), ...earlier.map((receipt) => receipt.folder)])];
}

/** Returns the config folders in which the agent was set up, and that still exist. */
export function foldersToRepair(agent: Agent, paths: Paths): string[] {
  return receiptsOf(paths).flatMap(({ agent: name, folder }) =>
    name === agent.name && existsSync(folder) ? folder : [],
  );
}

export function setUp(job: SetupJob): SetupResult {
  const { agent, folder, paths, dryRun, renew } = job;
  const settings = agent.hookSettings(folder);
  const file = readTextFile(settings.file);
  const original = file?.text ?? "";
  const own = "content" in settings;
  const events = own ? [] : Object.keys(settings.events);
  const outcome = { agent: agent.name, file: settings.file, events };
  const blank = stripComments(original).trim() === "";
  const before = blank && !own ? original + blankFiller(original, settings) : original;
  const hadHooks = own ? original.includes(OWN_MARK) : hasHooks(settings.file, before);
  if (renew && !hadHooks) return { ...outcome, change: "none", caveat: null };
  if (own && original.trim() && !hadHooks)
    throw new Failure("foreign_file", `${tilde(settings.file)} exists, and is not Beckon's.`);

  const earlier = hadHooks ? findReceipt(paths, agent.name, folder) : undefined;
  const receipt = earlier ?? {
    agent: agent.name,
    folder,
    madeFolders: missingFolders(dirname(settings.file)),
    madeFile: !file,
    blankLength: blank ? original.length : null,
    empty: {},
  };
  const text = own ? ownContent(job, settings) : withHooks(job, settings, before, receipt);
  const wanted: TextFile = { text, encoding: file && !own ? file.encoding : "utf-8" };
  const readOnly = text !== original && !isWritable(settings.file);
  if (!dryRun) {
    installHook(paths);
    if (!readOnly && text !== original) {
      // Removal needs the receipt, so it is saved first, and dated only once the hooks are there.
      saveReceipt(paths, agent.name, folder, receipt);
      writeTextFile(settings.file, wanted);
    }
    saveReceipt(paths, agent.name, folder, readOnly ? receipt : { ...receipt, version: VERSION, events });
  }
  const change = hadHooks ? "updated" : "added";
  return {
    ...outcome,
    change: text === original ? "none" : change,
    caveat: own ? null : caveatOf(agent, settings, wanted),
    ...(readOnly && { readOnly }),
  };
}

/** What to paste by hand: Beckon's entries as settings of their own, or the whole of a file that is Beckon's. */
export function entriesFor(job: SetupJob): string {
  const settings = job.agent.hookSettings(job.folder);
  if ("content" in settings) return ownContent(job, settings);
  return withHooks({ ...job, renew: false }, settings, blankFiller("", settings), { empty: {} });
}

function ownContent({ agent, paths }: SetupJob, file: OwnFile): string {
  return file.content(paths, (options) => hookLine(paths, agent, options));
}

function withHooks(
  { agent, paths, statusLine, renew }: SetupJob,
  settings: HookSettings,
  original: string,
  receipt: Pick<SetupRecord, "empty" | "events">,
): string {
  const lineFor = (event: string): string => hookLine(paths, agent, { held: settings.held?.includes(event) });
  const written = receipt.events ?? Object.keys(settings.events).filter((event) => !settings.later?.includes(event));
  // An entry that was written and is gone was removed by the user.
  const text = addHooks(settings, original, lineFor, receipt.empty, renew ? written : []);
  if (!settings.statusLine) return text;
  const line = hookLine(paths, { name: agent.name }, { values: { EVENT: "status" } });
  return withStatusLine(settings.file, text, line, statusLine);
}

function caveatOf({ label }: Agent, settings: HookSettings, file: TextFile): string | null {
  const root = parseSettings(settings.file, file.text);
  const fault = whyUnreadable(settings.rejects ?? {}, file, root);
  return fault ? `${label} skips a settings file ${oneLine(fault)}` : (settings.caveat?.(root) ?? null);
}

function missingFolders(folder: string): string[] {
  return existsSync(folder) ? [] : [folder, ...missingFolders(dirname(folder))];
}
