// The platforms that a release is built for, and the packages that building for each one needs.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { dependencies } from "../../package.json";
import type { Target } from "./compile";
import { exec } from "./exec";
import { ROOT } from "./root";

const FOLDER = join(ROOT, ".tools/targets");

function packagesOf(platform: Target["platform"], arch: Target["arch"]): { bun: string; keyring: string } {
  return {
    bun: `@oven/bun-${platform}-${arch === "arm64" ? "aarch64" : arch}`,
    keyring: `@napi-rs/keyring-${platform}-${arch}${platform === "linux" ? "-gnu" : ""}`,
  };
}

const SYSTEMS = (["darwin", "linux"] as const).flatMap((platform) =>
  (["arm64", "x64"] as const).map((arch) => ({ platform, arch, ...packagesOf(platform, arch) })),
);

export const TARGETS: Target[] = SYSTEMS.map(({ platform, arch, bun, keyring }) => ({
  platform,
  arch,
  runtime: join(FOLDER, "node_modules", bun, "bin/bun"),
  keyring: join(FOLDER, "node_modules", keyring),
}));

/** Fetches every platform's Bun and keyring addon from the npm registry. */
export async function fetchTargets(): Promise<void> {
  const wanted = SYSTEMS.flatMap(({ bun, keyring }) => [
    [bun, Bun.version],
    [keyring, dependencies["@napi-rs/keyring"]],
  ]);
  mkdirSync(FOLDER, { recursive: true });
  await Bun.write(
    join(FOLDER, "package.json"),
    JSON.stringify({ private: true, dependencies: Object.fromEntries(wanted) }),
  );
  await exec([process.execPath, "install", "--os=*", "--cpu=*", "--ignore-scripts"], { cwd: FOLDER });
}
