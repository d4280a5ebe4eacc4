import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

// The helper has a permission of its own, so its name must differ from the app's in prompts and in System Settings.
const OWN_IDENTITY = { CFBundleIdentifier: "local.beckon.notifier", CFBundleName: "Beckon Notifier" };
const STAYS_ON_SCREEN = "<key>NSUserNotificationAlertStyle</key><string>alert</string>";

/**
 * Runs at build time, as a macro. It returns the files of node-notifier's macOS helper, compressed, by their path.
 * The helper gets Beckon's name and icon, since its own icon is Apple's artwork.
 */
export function packHelper(): Record<string, string> {
  const library = dirname(Bun.resolveSync("node-notifier/package.json", import.meta.dir));
  const bundle = join(library, "vendor/mac.noindex/terminal-notifier.app");
  const names = [...new Bun.Glob("**/*").scanSync(bundle)].sort();
  return Object.fromEntries(names.map((name) => [name, Bun.gzipSync(contentOf(join(bundle, name))).toBase64()]));
}

function contentOf(file: string): Buffer<ArrayBuffer> {
  if (file.endsWith(".icns")) return readFileSync(join(import.meta.dir, "../../../macos/Beckon.icns"));
  if (!file.endsWith("/Info.plist")) return readFileSync(file);
  let plist = readFileSync(file, "utf8");
  for (const [key, value] of Object.entries(OWN_IDENTITY)) {
    plist = plist.replace(new RegExp(`(<key>${key}</key>\\s*<string>)[^<]*`), `$1${value}`);
  }
  return Buffer.from(plist.replace("<dict>", `<dict>${STAYS_ON_SCREEN}`));
}
