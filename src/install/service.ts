import { oneLine } from "../core/text";
import type { Environment } from "../system/paths";
import type { RunResult } from "../system/run";

export interface ServiceJob {
  command: string[];
  env: Record<string, string>;
}

/** A refusal holds the system's own error, and what the user can do about it. */
export interface Refusal {
  error: string;
  advice: string;
}

/** A service manager starts Beckon at login. Each method that returns a `Refusal` returns null when all is well. */
export interface ServiceManager {
  kind: "launchd" | "systemd";
  label: string;
  isAvailable(): Promise<boolean>;
  /** Says why this shell cannot reach the manager, if the machine does have one. */
  whyOutOfReach(env: Environment): string | null;
  fileIn(env: Environment): string;
  /** Returns the folders that enabling the service makes beside its file. */
  sideFolders(file: string): string[];
  render(job: ServiceJob): string;
  /** Tells the manager of a file that is new or has changed. */
  load(file: string, isNew: boolean): Promise<Refusal | null>;
  /** Starts the job anew, ending whatever is left of an earlier run. */
  start(file: string): Promise<Refusal | null>;
  /** Ends the job and any restarts of it, until the next `start` or login. */
  stop(): Promise<void>;
  /** Checks that the job will start at login. */
  checkEnabled(file: string): Promise<Refusal | null>;
  /** Checks that the running daemon can be the job's. */
  checkRunning(): Promise<Refusal | null>;
  /** On a machine that is used over ssh, checks that the job outlives the last logout. */
  checkLogout(env: Environment): Promise<Refusal | null>;
  unload(): Promise<void>;
}

export const SERVICE_LIMIT = { limitMs: 20_000 };

/** Returns what a failed program said, as one sentence. */
export function complaintOf({ code, stdout, stderr }: RunResult): string {
  return `${oneLine(stderr || stdout).replace(/\.$/, "") || `It exited with ${code}`}.`;
}
