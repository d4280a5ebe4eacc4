// The daemon is the one long-running process. This file takes its lock, opens the database, serves the socket, and
// starts afresh if the database becomes damaged. wiring.ts creates all the other parts and connects them.
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { serveOnSocket } from "../api/server";
import { readRecord } from "../install/record";
import { openOrReplace } from "../store/database";
import { isDamage, isSound } from "../store/recovery";
import { Failure } from "../system/errors";
import { installHook } from "../system/hook";
import type { Lock } from "../system/lock";
import { tryLock } from "../system/lock";
import { attempt, log, onFault } from "../system/log";
import { type Environment, makePrivateFolder, pathsFor, tilde } from "../system/paths";
import { identify } from "../system/processes";
import { isProtected } from "../system/project-folders";
import { systemProcesses } from "../system/system-processes";
import { every } from "../system/ticker";
import { type DaemonContext, wireDaemon } from "./wiring";

/** The daemon waits this long before it shuts down, so that the client that asked gets its reply. */
const REPLY_MS = 10;

/** Runs the daemon until `stop` is aborted or a client asks it to shut down. */
export async function runDaemon(env: Environment, stop: AbortSignal, onReady: () => void): Promise<void> {
  const paths = pathsFor(env);
  using cleanup = new DisposableStack();
  process.umask(0o077);
  makePrivateFolder(paths.home);
  const lock = tryLock(paths.lock);
  if (!lock) {
    throw new Failure("running", `A daemon is already running for ${tilde(paths.home)}. End it with \`beckon stop\`.`);
  }
  cleanup.defer(lock.release);
  const processes = systemProcesses();
  const { start } = await identify(processes, process.pid, Date.now());
  writeFileSync(paths.pid, `${process.pid} ${start}\n`);
  installHook(paths);
  // An app that was opened from the Finder passes on a bare PATH.
  await attempt("read the saved PATH", () => {
    const folders = [env.PATH, readRecord(paths)?.path].flatMap((path) => path?.split(":") ?? []);
    // Programs are looked up synchronously, which must not raise a privacy prompt.
    env.PATH = folders.filter((folder) => !isProtected(folder)).join(":");
  });

  while (!stop.aborted && (await serve({ env, paths, processes }, lock, stop, onReady)) === "damaged")
    log("The database has become damaged, so the daemon starts afresh.");
}

async function serve(
  context: Pick<DaemonContext, "env" | "paths" | "processes">,
  lock: Lock,
  stop: AbortSignal,
  onReady: () => void,
): Promise<"stopped" | "damaged"> {
  const { paths } = context;
  const end = Promise.withResolvers<"stopped" | "damaged">();
  stop.addEventListener("abort", () => end.resolve("stopped"));
  await using cleanup = new AsyncDisposableStack();

  const database = openOrReplace(paths.database, { thorough: true });
  cleanup.defer(() => database.close());
  // The fault may be another database's, such as an agent's.
  cleanup.defer(onFault((error) => isDamage(error) && !isSound(database) && end.resolve("damaged")));
  const shutDown = (): unknown => setTimeout(end.resolve, REPLY_MS, "stopped");
  const server = await serveOnSocket(paths.socket, await wireDaemon({ ...context, database, cleanup, shutDown }));
  cleanup.defer(() => {
    server.stop();
    if (lock.isHeld()) rmSync(paths.socket, { force: true });
  });

  const lookAfterFiles = async (): Promise<void> => {
    if (!lock.isHeld())
      return end.reject(new Failure("deleted", `${tilde(paths.home)} was deleted, so the daemon has stopped.`));
    await server.listenAgainIfDeleted();
    if (!existsSync(paths.hook)) installHook(paths);
  };
  cleanup.defer(every(1, "restore Beckon's files", lookAfterFiles));

  onReady();
  return await end.promise;
}
