// Declares suites that are skipped where the programs or the system that they need are missing.
import { describe } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { skippedName } from "../../scripts/lib/tally";
import { IN_MAC_RIG, ON_MAC, ROOT } from "./sandbox";

/** The programs that tests may drive on a Mac. Any other is Linux's own, or would reach the user's desktop there. */
const SAFE_ON_MAC = ["bash", "curl", "fish", "git", "ssh", "tmux", "zsh"];

/** The path of a program that `scripts/test-tools.sh` fetches from conda-forge. */
export const condaProgram = (name) => join(ROOT, ".tools/programs/bin", name);

/** The reason goes into the suite's name, from where the command's summary takes it. */
export function describeSkipped(reason, name, suite) {
  describe.skip(skippedName(name, reason), suite);
}

/** A suite that needs real programs. Without them it is skipped, except in CI on Linux, where it fails. */
export function describeWith(programs, name, suite) {
  const missing = programs.filter((program) => !Bun.which(program)).join(", ");
  if (ON_MAC && !programs.every((program) => SAFE_ON_MAC.includes(program)))
    describeSkipped("needs Linux", name, suite);
  else if (!missing) describe(name, suite);
  else if (process.env.CI && !ON_MAC) throw new Error(`"${name}" needs ${missing}`);
  else describeSkipped(`needs ${missing}`, name, suite);
}

/**
 * A suite whose program would reach the user's own files, were it not for the mounts of `scripts/isolated`: Alacritty
 * takes its home from the password file, and Claude Code's background service keeps its socket under /tmp.
 */
export function describeIsolated(programs, name, suite) {
  const isolated = ON_MAC || readFileSync("/proc/self/mounts", "utf8").includes(" /tmp/cc-daemon-0 ");
  if (isolated) describeAgents(programs, name, suite);
  else if (process.env.CI) throw new Error(`"${name}" needs the namespaces of scripts/isolated`);
  else describeSkipped("needs the namespaces of scripts/isolated", name, suite);
}

/** A suite about what Beckon does only on Linux. */
export function describeLinux(programs, name, suite) {
  if (IN_MAC_RIG && !ON_MAC)
    describeSkipped("needs Beckon's Linux branches, which the Mac rig does not take", name, suite);
  else if (ON_MAC) describeSkipped("needs Linux", name, suite);
  else describeWith(programs, name, suite);
}

/**
 * A suite that runs real agents. On a Mac no throwaway home keeps them from the keychain, from LaunchServices or from
 * the user's own background service under /tmp, so they run only on a machine that is itself thrown away.
 */
export function describeAgents(programs, name, suite) {
  if (ON_MAC && !process.env.CI) describeSkipped("runs real agents, which a Mac does only in CI", name, suite);
  else describeWith(programs, name, suite);
}
