import { runDaemon } from "../../daemon";
import { messageOf } from "../../system/errors";
import { log, logFault, logTo } from "../../system/log";
import { pathsFor } from "../../system/paths";
import { VERSION } from "../../system/version";
import { untilInterrupted } from "../signals";

export async function run(options: { log?: boolean }): Promise<void> {
  const paths = pathsFor();
  if (options.log) logTo(paths.log);
  // A fault in background work, as on a full disk, must not take every session's status with it.
  for (const fault of ["unhandledRejection", "uncaughtException"])
    process.on(fault, (error) => logFault("Unexpected fault", error));
  try {
    await runDaemon(process.env, untilInterrupted(), () => log(`Beckon ${VERSION} is listening on ${paths.socket}`));
  } catch (error) {
    if (!options.log) throw error;
    log(messageOf(error));
    process.exit(1);
  }
  log("Beckon has stopped.");
  // A banner's helper that is slow to go must not keep a daemon alive without its lock.
  process.exit(0);
}
