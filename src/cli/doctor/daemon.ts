import { count, shortDuration } from "../../core/text";
import { runningApps } from "../../install/app";
import { describeRefusal, managerOf, registerService, serviceFile } from "../../install/login";
import { readRecord, writeRecord } from "../../install/record";
import { Failure, messageOf } from "../../system/errors";
import { tilde } from "../../system/paths";
import { systemProcesses } from "../../system/system-processes";
import { VERSION } from "../../system/version";
import { Client } from "../client";
import { startDaemon, stopDaemon } from "../daemon-process";
import { type Context, check, failure, ok, warning } from "./check";

async function restart({ paths, env }: Context): Promise<void> {
  await stopDaemon(paths);
  await startDaemon(paths, env);
}

export const daemon = check("Daemon", async (context) => {
  const health = await new Client(context.paths).health().catch(messageOf);
  if (typeof health === "string") return failure(health, "Run `beckon restart`.", () => restart(context));
  if (!health)
    return failure("It is not running.", "Run `beckon start`.", () => startDaemon(context.paths, context.env));
  if (await runsOutsideApp(health.pid, context)) {
    const detail = `Running as pid ${health.pid}, but not under the menu bar app, so macOS may ask for permissions in another's name.`;
    return warning(detail, "Run `beckon restart`.", () => restart(context));
  }
  return ok(`Running as pid ${health.pid}.`);
});

/** Whether the app runs, and the daemon is not its child. */
async function runsOutsideApp(pid: number, { paths }: Context): Promise<boolean> {
  const app = readRecord(paths)?.app;
  const apps = app ? await runningApps(app, paths) : [];
  if (apps.length === 0) return false;
  const [found] = await systemProcesses().find([pid]);
  return !apps.some((running) => running.pid === found?.parent);
}

export const versions = check("Version", async (context) => {
  const running = (await new Client(context.paths).health().catch(() => null))?.version ?? VERSION;
  if (running === VERSION) return ok(`Beckon ${VERSION}.`);
  return failure(`This command is ${VERSION}, but the daemon is ${running}.`, "Run `beckon restart`.", () =>
    restart(context),
  );
});

export const service = check("Login service", async ({ paths, env }) => {
  const record = readRecord(paths);
  if (!record) return warning("There is none, because the installer has not run here.", "Run install.sh.");
  if (!record.wantsService) return ok("None, as you chose.");
  const manager = managerOf(record);
  if (!(await manager.isAvailable())) {
    const cause = manager.whyOutOfReach(env);
    if (cause) return warning(`The ${manager.label} could not be checked.`, cause);
    return warning(
      `This machine offers no ${manager.label}.`,
      "Run `beckon start` after a reboot, or from your shell's profile.",
    );
  }
  const file = serviceFile(record);
  if (!file) {
    return failure(`The ${manager.label} is missing.`, "Run the installer again.", async () => {
      const { refusal } = await registerService(record, paths, env);
      writeRecord(paths, record);
      if (refusal) throw new Failure("no_service", describeRefusal(record, refusal));
      await restart({ paths, env });
    });
  }
  const disabled = await manager.checkEnabled(file);
  if (disabled) return warning(`${tilde(file)} is not in effect. ${disabled.error}`, disabled.advice);
  const isRunning = await new Client(paths).health().catch(() => null);
  const idle = isRunning && (await manager.checkRunning());
  if (idle) return warning(`${tilde(file)} is enabled, but the daemon runs without it. ${idle.error}`, idle.advice);
  const logout = await manager.checkLogout(env);
  if (logout) return warning(`${tilde(file)} is enabled, but ${logout.error}`, logout.advice);
  return ok(`${tilde(file)} is enabled.`);
});

const RECENT_MS = 3_600_000;

export const watching = check("Watching", async ({ paths }) => {
  const health = await new Client(paths).health().catch(() => null);
  if (!health) return null;
  const { polling, clockJump, rejectedEvents, faultyLines } = health;
  if (polling)
    return warning(
      "The system is out of file watchers, so Beckon polls.",
      "Raise fs.inotify.max_user_watches and max_user_instances.",
    );
  const jump = clockJump && Date.now() - clockJump.at < RECENT_MS ? clockJump.ms : 0;
  const leap = `${jump < 0 ? "The clock was set back" : "The computer slept, or its clock leapt,"} for ${shortDuration(Math.abs(jump))}, and sessions were checked again. `;
  return ok(
    `${jump ? leap : ""}${count(rejectedEvents, "hook event")} set aside, and ${count(faultyLines, "transcript line")} unreadable.`,
  );
});
