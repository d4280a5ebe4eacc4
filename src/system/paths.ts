// src/system is the toolbox through which the rest of Beckon uses the operating system. Its files stand mostly alone:
// settings (config*.ts), programs (run.ts), processes (processes*.ts), files (text-file.ts, json*.ts, watch-path.ts),
// the agents' hook (hook.ts, held-hook.ts), secrets, errors and the log. platform.ts tells macOS from Linux.
// This file names everything in Beckon's data folder.
import { join, resolve } from "node:path";
import { codeOf, Failure, messageOf } from "./errors";

export type Environment = Record<string, string | undefined>;

export interface Paths {
  home: string;
  config: string;
  configLock: string;
  socket: string;
  lock: string;
  database: string;
  usage: string;
  text: string;
  prices: string;
  log: string;
  hook: string;
  spool: string;
  held: string;
  certificate: string;
  secrets: string;
  opener: string;
  rejected: string;
  receipts: string;
  helpers: string;
  binary: string;
  pid: string;
  install: string;
  appVersion: string;
  appLock: string;
  startRequest: string;
}

export function userHome(env: Environment): string {
  // `node:os` loads only if it is needed, because `beckon status` imports this file.
  return env.HOME || process.getBuiltinModule("node:os").homedir();
}

export function pathsFor(env: Environment = process.env): Paths {
  const home = resolve(env.BECKON_HOME || join(userHome(env), ".beckon"));
  return {
    home,
    config: join(home, "config.jsonc"),
    configLock: join(home, "config.lock"),
    socket: join(home, "beckon.sock"),
    lock: join(home, "daemon.lock"),
    database: join(home, "beckon.db"),
    usage: join(home, "history-usage.db"),
    text: join(home, "history-text.db"),
    prices: join(home, "price-list.json"),
    log: join(home, "daemon.log"),
    hook: join(home, "beckon-hook.sh"),
    spool: join(home, "spool"),
    held: join(home, "held"),
    certificate: join(home, "certificate.pem"),
    secrets: join(home, "secrets.json"),
    opener: join(home, "open.html"),
    rejected: join(home, "rejected"),
    // The suffix keeps Spotlight out.
    helpers: join(home, "helpers.noindex"),
    binary: join(home, "bin/beckon"),
    pid: join(home, "daemon.pid"),
    install: join(home, "install.json"),
    appVersion: join(home, "app-version"),
    appLock: join(home, "app.lock"),
    startRequest: join(home, "start-requested"),
    receipts: join(home, "setup.json"),
  };
}

/** The folder's mode is what keeps other users away from the socket and the data. */
export function makePrivateFolder(folder: string): void {
  // `node:fs` loads only now, because `beckon status` imports this file and would take 2 ms longer.
  const { chmodSync, mkdirSync } = process.getBuiltinModule("node:fs");
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    chmodSync(folder, 0o700);
  } catch (error) {
    const cause = codeOf(error) === "EEXIST" ? "a file is in its place" : messageOf(error);
    throw new Failure(
      "bad_home",
      `Cannot use the folder ${folder}: ${cause}. Fix that, or set BECKON_HOME to another.`,
    );
  }
}

/** Returns a path as people write it, with `~` for their home. */
export function tilde(path: string, env: Environment = process.env): string {
  const home = userHome(env);
  return path.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path;
}

/** Expands a leading `~`, which reverses `tilde`. */
export function withHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => userHome(process.env));
}
