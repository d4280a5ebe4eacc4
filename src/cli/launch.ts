// What the commands that start a session share: new, resume, fork and restore.
import type { Started } from "../core/model/fleet";
import { Client } from "./client";
import { type JsonOption, print, printJson, warn } from "./output";

const START_MS = 180_000;

/** Asks the daemon to start a session in a new tab of this command's own terminal, with its environment. */
export function start(route: string, body: object = {}, client = new Client()): Promise<Started> {
  return client.post<Started>(route, { ...body, caller: { pid: process.pid, env: process.env } }, START_MS);
}

/** Only the id goes to standard output, for scripts. */
export function printStarted(started: Started, { json }: JsonOption): void {
  if (json) printJson({ id: started.session, ...started });
  else if (started.session) print(started.session);
  if (started.attach) warn(`It runs in a detached tmux session. Attach with: ${started.attach}`);
  if (started.note) warn(started.note);
}
