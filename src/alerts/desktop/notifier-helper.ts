// Installs the terminal-notifier bundle that pack-helper.ts has built into Beckon's binary.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { registerBundle } from "../../system/launch-services";
import { log } from "../../system/log";
import { appleProgram } from "../../system/platform";
import { run } from "../../system/run";
import { packHelper } from "./pack-helper" with { type: "macro" };

const BUNDLE = "terminal-notifier.app";

/** Gives the executable of node-notifier's macOS helper, which is unpacked and registered when it is first wanted. */
export function helperIn(helpers: string): () => Promise<string> {
  let ready: Promise<string | null> = Promise.resolve(null);
  return () => {
    // Calls run one after another, so that two banners at once do not unpack the helper twice.
    const next = ready.then((path) => (path && existsSync(path) ? path : installHelper(helpers)));
    ready = next.catch(() => null);
    return next;
  };
}

async function installHelper(helpers: string): Promise<string> {
  const bundle = await unpackHelper(helpers);
  // macOS refuses notifications from a bundle that LaunchServices does not know, and never asks the user.
  const error = await registerBundle(bundle);
  if (error) log(`The notification helper could not be registered: ${error}`);
  return join(bundle, "Contents/MacOS/terminal-notifier");
}

/** Writes out the helper's bundle, which a compiled binary would otherwise lack. */
export async function unpackHelper(helpers: string, codesign = appleProgram("/usr/bin/codesign")): Promise<string> {
  const files = packHelper();
  // macOS ties the permission to notify to the helper's bytes, so one version is written only once.
  const folder = join(helpers, Bun.hash(JSON.stringify(files)).toString(36));
  if (!existsSync(folder)) {
    const draft = `${folder}.part`;
    rmSync(draft, { recursive: true, force: true });
    for (const [name, content] of Object.entries(files)) {
      const path = join(draft, BUNDLE, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, Bun.gunzipSync(Buffer.from(content, "base64")), {
        mode: name.includes("/MacOS/") ? 0o700 : 0o600,
      });
    }
    // The bundle has a new icon and name, and macOS silently drops notifications from a bundle whose seal is broken.
    const signed = await run([codesign, "--force", "--sign", "-", join(draft, BUNDLE)], { limitMs: 20_000 });
    if (signed.outcome !== "ok") throw new Error(`It could not be signed: ${signed.stderr}`);
    renameSync(draft, folder);
  }
  return join(folder, BUNDLE);
}
