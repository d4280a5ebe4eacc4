// Copies this checkout for tests that build or install from source.
import { cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./sandbox";

/** A folder with the files that a clone would have, uncommitted changes included. */
export async function newClone(sandbox) {
  const clone = join(sandbox.tmp, "clone");
  const listing = ["git", "-c", "safe.directory=*", "ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  for (const name of (await sandbox.output(listing, { cwd: ROOT })).split("\0")) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(clone, name));
  }
  return clone;
}

/** Gives the variables that a build needs. Tests have no network, so they share this checkout's Bun and package cache. */
export function buildEnvironment(sandbox) {
  return {
    PATH: `${sandbox.env.PATH}:${dirname(process.execPath)}`,
    BUN_INSTALL_CACHE_DIR: process.env.BUN_INSTALL_CACHE_DIR ?? join(ROOT, ".tools/cache"),
  };
}
