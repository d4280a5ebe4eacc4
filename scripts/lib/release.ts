// Builds dist/release: an archive for each platform, their checksums and the installer.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { version } from "../../package.json";
import { shellWord } from "../../src/core/text";
import type { Stamp } from "../../src/system/stamp";
import { buildApp, SOURCE } from "../macos/build-app";
import { compile, type Target } from "./compile";
import { exec } from "./exec";
import { ROOT } from "./root";
import { fetchTargets, TARGETS } from "./targets";

/** Packs a folder as one platform's archive. */
async function pack(folder: string, release: string, system: string): Promise<void> {
  const archive = join(release, `beckon-${system}.tar.gz`);
  await exec([
    "tar",
    "--owner=0",
    "--group=0",
    "--numeric-owner",
    "-czf",
    archive,
    "-C",
    folder,
    ...readdirSync(folder).sort(),
  ]);
}

/** Adds the checksums, the version and the installer to a folder of archives. */
export function describeRelease(release: string, stamp: Stamp): void {
  const installer = readFileSync(join(ROOT, "install.sh"), "utf8");
  const stamped = installer.replace(/^stamped_url=.*$/m, () => `stamped_url=${shellWord(stamp.releaseUrl ?? "")}`);
  writeFileSync(join(release, "install.sh"), stamped, { mode: 0o755 });
  writeFileSync(join(release, "VERSION"), `${stamp.version ?? version}\n`);
  const names = readdirSync(release).filter((name) => name !== "SHA256SUMS");
  const sums = names.sort().map((name) => `${Bun.SHA256.hash(readFileSync(join(release, name)), "hex")}  ${name}\n`);
  writeFileSync(join(release, "SHA256SUMS"), sums.join(""));
}

async function releaseFor(target: Target, release: string, work: string, stamp: Stamp): Promise<void> {
  const system = `${target.platform}-${target.arch}`;
  const folder = join(work, system);
  mkdirSync(folder);
  await compile(join(folder, "beckon"), stamp, target);
  cpSync(join(ROOT, "LICENSE"), join(folder, "LICENSE"));
  if (target.platform === "darwin") {
    cpSync(join(work, "app"), folder, { recursive: true });
    // The installer compiles this source if the cross-built app fails its self-test.
    cpSync(SOURCE, join(folder, "app-source"), { recursive: true });
  }
  await pack(folder, release, system);
}

if (import.meta.main) {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { url: { type: "string" } } });
  const releaseUrl = (values.url ?? positionals[0] ?? process.env.BECKON_RELEASE_URL)?.replace(/\/+$/, "") || undefined;
  if (releaseUrl && !/^(https?|file):\/\/\S+$/.test(releaseUrl)) throw new Error(`${releaseUrl} is not a URL.`);
  const release = resolve(ROOT, "dist/release");
  const work = resolve(ROOT, "dist/release-work");
  for (const folder of [release, work]) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
  }
  await Promise.all([fetchTargets(), buildApp(join(work, "app"))]);
  await Promise.all(TARGETS.map((target) => releaseFor(target, release, work, { releaseUrl })));
  describeRelease(release, { releaseUrl });
  rmSync(work, { recursive: true });
  console.log(`Built dist/release for ${releaseUrl ?? "no address: installing from it needs BECKON_RELEASE_URL"}`);
}
