import type { Started } from "../../core/model/fleet";
import type { SessionList } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { messageOf } from "../../system/errors";
import { Client } from "../client";
import { printStarted, start } from "../launch";
import { type JsonOption, print, printJson, warn } from "../output";

export async function run({ json, dryRun }: JsonOption & { dryRun?: boolean }): Promise<void> {
  const { sessions } = await new Client().get<SessionList>("/restorable");
  const restored: Started[] = [];
  if (!dryRun) {
    for (const { id } of sessions) {
      try {
        const started = await start(sessionRoute(id, "resume"));
        restored.push(started);
        if (!json) printStarted(started, {});
      } catch (error) {
        warn(`${id}: ${messageOf(error)}`);
        process.exitCode = 1;
      }
    }
  }
  if (json) printJson({ sessions, restored });
  else if (sessions.length === 0) print("There is nothing to restore.");
  else if (dryRun) for (const { id, project, title } of sessions) print(oneLine(`${id} ${project}: ${title}`));
}
