import { existsSync } from "node:fs";
import { join } from "node:path";
import { hasDesktop } from "../install/launchd";
import { describeRefusal, registerService, unregisterService } from "../install/login";
import { type InstallRecord, readRecord, writeRecord } from "../install/record";
import { prepareApp, prepareProgram, Swap } from "../install/swap";
import { backUp } from "../store/recovery";
import { Failure, messageOf } from "../system/errors";
import { registerBundle, unregisterBundle } from "../system/launch-services";
import type { Environment, Paths } from "../system/paths";
import { Client } from "./client";
import { type Start, startDaemon } from "./daemon-process";
import { shutDown, whileDown } from "./shut-down";

/** A daemon that answers once and then crashes has not come up. */
const STAY_UP_MS = 750;

interface Activation {
  /** Whether the staged build differed from the installed one. */
  changed: boolean;
  warnings: string[];
}

/**
 * Moves a staged build into place and starts its daemon. If that daemon does not come up, the earlier build is put
 * back. If only the new menu bar app fails, only the earlier app is put back.
 */
export async function activate(
  stage: string,
  record: InstallRecord,
  paths: Paths,
  env: Environment,
): Promise<Activation> {
  const earlier = readRecord(paths);
  const hadProgram = existsSync(paths.binary);
  using program = new Swap();
  using app = new Swap();
  prepareProgram(program, stage, paths);
  if (record.system === "darwin") prepareApp(app, stage, record, paths, env);
  // The app's self-test may have registered the staged copy with LaunchServices, under the installed app's identifier.
  if (app.isReady) await unregisterBundle(join(stage, "Beckon.app"));
  if (!program.isReady && !app.isReady)
    return { changed: false, warnings: (await bringUp(record, paths, env)).warnings };

  let restoreData = (): void => {};
  let warnings: string[];
  try {
    await whileDown(record, paths, async () => {
      restoreData = backUp(paths.database, join(stage, "backup.db"));
      program.commit();
      app.commit();
    });
    const start = await bringUp(record, paths, env);
    warnings = start.warnings;
    // With nobody at the screen, no app could have started.
    if (start.direct && app.canUndo && (await hasDesktop())) {
      await whileDown(record, paths, async () => app.undo());
      const again = await bringUp(record, paths, env);
      warnings = ["The new menu bar app did not start the daemon, so the earlier app is back.", ...again.warnings];
    }
  } catch (error) {
    if (!hadProgram) throw error;
    await whileDown(record, paths, async () => {
      if (record.app && !earlier?.app) await unregisterBundle(record.app);
      app.undo();
      program.undo();
      restoreData();
    });
    const back = await bringUp(
      { ...(earlier ?? record), service: record.service, madeFolders: record.madeFolders },
      paths,
      env,
    );
    const outcome = "The new build did not come up, so the earlier one is back and running.";
    throw new Failure("rolled_back", [outcome, messageOf(error), ...back.warnings].join(" "));
  }
  program.keep();
  app.keep();
  return { changed: true, warnings };
}

/** Registers the app and the login service as the record says, and starts the installed program's daemon. */
async function bringUp(record: InstallRecord, paths: Paths, env: Environment): Promise<Start> {
  const warnings: string[] = [];
  // An unchanged app is registered too, since LaunchServices may never have heard of it, or may have forgotten it.
  const error = record.app && (await registerBundle(record.app));
  if (error) warnings.push(`The menu bar app could not be registered, so macOS may refuse its notifications: ${error}`);

  let serviceChanged = record.service !== null;
  if (record.wantsService) {
    const { changed, refusal } = await registerService(record, paths, env);
    serviceChanged = changed;
    if (refusal) warnings.push(describeRefusal(record, refusal));
  }
  if (serviceChanged) await shutDown(record, paths);
  if (!record.wantsService) await unregisterService(record);
  writeRecord(paths, record);

  const start = await startDaemon(paths, env, [paths.binary]);
  if (start.started) await Bun.sleep(STAY_UP_MS);
  if ((await new Client(paths).health())?.pid !== start.pid) throw new Error("It stopped right after it had started.");
  return { ...start, warnings: [...warnings, ...start.warnings] };
}
