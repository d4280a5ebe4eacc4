import { oneLine } from "../core/text";
import type { Environment } from "../system/paths";
import type { RunResult } from "../system/run";

export interface ServiceJob {
  command: string[];
  env: Record<string, string>;
}

/** Why the system would not do as asked, in its own words, and what the user can do. */
export interface Refusal {
  error: string;
  advice: string;
}

/** One system's way of starting Beckon at login. */
export interface ServiceManager {
  kind: "launchd" | "systemd";
  label: string;
  isAvailable(): Promise<boolean>;
  /** Why it is not available to this shell, where the machine does have it. */
  whyOutOfReach(env: Environment): string | null;
  fileIn(env: Environment): string;
  /** Folders that enabling makes beside the file. */
  sideFolders(file: string): string[];
  render(job: ServiceJob): string;
  /** Takes in a file that is new or has changed. */
  load(file: string, isNew: boolean): Promise<Refusal | null>;
  /** Starts it anew, ending whatever is left of an earlier run. */
  start(file: string): Promise<Refusal | null>;
  /** Ends the job and any restarts of it, until the next `start` or login. */
  stop(): Promise<void>;
  /** Null if it will start at login. */
  checkEnabled(file: string): Promise<Refusal | null>;
  /** Null if the daemon that runs may be the job's. */
  checkRunning(): Promise<Refusal | null>;
  /** Null unless the job ends with the last logout, on a machine that is used over ssh. */
  checkLogout(env: Environment): Promise<Refusal | null>;
  unload(): Promise<void>;
}

export const SERVICE_LIMIT = { limitMs: 20_000 };

/** What a program that failed said, as one sentence. */
export function complaintOf({ code, stdout, stderr }: RunResult): string {
  return `${oneLine(stderr || stdout).replace(/\.$/, "") || `It exited with ${code}`}.`;
}
