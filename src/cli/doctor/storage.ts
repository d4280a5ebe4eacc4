import { accessSync, constants, existsSync, readdirSync, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import { TEXT_MIGRATIONS } from "../../history/text-index";
import { USAGE_MIGRATIONS } from "../../history/usage-index";
import { MIGRATIONS } from "../../store/migrations";
import { DAMAGED, faultOf, setAside } from "../../store/recovery";
import { readConfig } from "../../system/config-file";
import { makePrivateFolder, tilde } from "../../system/paths";
import { startDaemon, stopDaemon } from "../daemon-process";
import { check, failure, ok, warning } from "./check";

const NEEDED_MB = 20;
const COMFORTABLE_MB = 500;

export const disk = check("Disk", async ({ paths: { home } }) => {
  const makePrivate = async (): Promise<void> => makePrivateFolder(home);
  if (!existsSync(home)) return failure(`${tilde(home)} does not exist.`, "Run `beckon start`.", makePrivate);
  try {
    accessSync(home, constants.W_OK);
  } catch {
    return failure(`${tilde(home)} cannot be written to.`, "Make it writable for your user.");
  }
  if (statSync(home).mode & 0o077)
    return failure(`Other users can open ${tilde(home)}.`, "Run chmod 700 on it.", makePrivate);
  const { bavail, bsize } = statfsSync(home);
  const freeMb = Math.floor((bavail * bsize) / 1e6);
  if (freeMb >= COMFORTABLE_MB) return ok(`${(freeMb / 1000).toFixed(1)} GB free for ${tilde(home)}.`);
  const verdict = freeMb < NEEDED_MB ? failure : warning;
  return verdict(`Only ${freeMb} MB are free for ${tilde(home)}.`, "Free some space.");
});

export const database = check("Database", async ({ paths, env }) => {
  const kinds = [
    [paths.database, MIGRATIONS],
    [paths.usage, USAGE_MIGRATIONS],
    [paths.text, TEXT_MIGRATIONS],
  ] as const;
  const present = kinds.filter(([path]) => existsSync(path));
  for (const [path, migrations] of present) {
    const fault = faultOf(path, migrations.length);
    if (!fault) continue;
    const detail = `${tilde(path)}: ${fault.text}`;
    if (fault.kind === "newer") return failure(detail, "Run `beckon upgrade`.");
    if (fault.kind === "unreadable") return failure(detail, "Check the disk and the file's permissions.");
    return failure(detail, "Stop Beckon, move it aside, and start it again.", async () => {
      await stopDaemon(paths);
      setAside(path);
      await startDaemon(paths, env);
    });
  }
  const aside = existsSync(paths.home) && readdirSync(paths.home).find((name) => DAMAGED.test(name));
  if (aside)
    return warning(
      `A damaged one was set aside as ${tilde(join(paths.home, aside))}.`,
      "Add again any devices, channels and hosts that are missing, then delete it.",
    );
  const bytes = present.reduce((sum, [path]) => sum + statSync(path).size, 0);
  return ok(present.length > 0 ? `Sound, ${Math.ceil(bytes / 1e6)} MB.` : "None yet.");
});

export const settings = check("Settings", async ({ paths }) => {
  const { config, problems } = readConfig(paths.config);
  if (problems.length > 0)
    return failure(
      problems.join(" "),
      "Correct that line with `beckon config edit`. Until then the last good settings apply there.",
    );
  const missing = config.projects.roots.find((root) => !existsSync(root));
  if (missing)
    return warning(`projects.roots has ${tilde(missing)}, which does not exist.`, "Correct it, or take it out.");
  return ok(
    existsSync(paths.config)
      ? `${tilde(paths.config)} is valid.`
      : `The defaults apply. \`beckon config\` changes them, in ${tilde(paths.config)}.`,
  );
});
