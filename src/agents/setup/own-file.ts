import type { LineOptions } from "../../system/hook";
import type { Paths } from "../../system/paths";

/** Tells Beckon's file from one of the user's that has the same name. */
export const OWN_MARK = "Written by beckon setup, which also updates and removes it.";

/** A file that is wholly Beckon's, in a folder from which the agent loads every file. */
export interface OwnFile {
  file: string;
  /** Returns the file's text, which must include `OWN_MARK`. `line` gives the shell command that runs Beckon's hook. */
  content(paths: Paths, line: (options?: LineOptions) => string): string;
}
