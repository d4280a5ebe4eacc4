/** What a build writes into the program. */
export interface Stamp {
  version?: string;
  releaseUrl?: string;
  /** Set only for the Mac rig, whose build takes the macOS branches on Linux. */
  platform?: "darwin";
}

/** scripts/lib/compile.ts defines this. It is undefined when Beckon runs from source. */
declare const BECKON_STAMP: string | undefined;

export const STAMP: Stamp = JSON.parse(typeof BECKON_STAMP === "string" ? BECKON_STAMP : "{}");
