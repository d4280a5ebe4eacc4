// Compiles Beckon into one executable. Run as a script, it builds dist/beckon, or with `--mac-rig` dist/beckon-mac-rig.
import { join } from "node:path";
import type { BunPlugin } from "bun";
import type { Stamp } from "../../src/system/stamp";
import { ROOT } from "./root";

export interface Target {
  platform: "darwin" | "linux";
  arch: "arm64" | "x64";
  /** The path of that platform's own Bun. */
  runtime: string;
  /** The folder of that platform's keyring addon. */
  keyring: string;
}

/** `jitPolicy` multiplies how often code has to run before the JIT compiles it. With this factor, no code ever does. */
const NO_JIT = 1e9;

/**
 * The keyring package's index.js tries every platform's addon in turn, so the bundler would embed this machine's.
 * For a release, this plugin replaces that one file with a `require` of the target's addon.
 */
function targetKeyringPlugin(folder: string): BunPlugin {
  const [addon = ""] = new Bun.Glob("*.node").scanSync({ cwd: folder, absolute: true });
  return {
    name: "keyring addon",
    setup(build): void {
      build.onLoad({ filter: /@napi-rs\/keyring\/index\.js$/ }, () => ({
        contents: `module.exports = require(${JSON.stringify(addon)});`,
        loader: "js",
      }));
    },
  };
}

/**
 * node-notifier asks `node:os` which system it runs on, and on Linux would not start its macOS helper. The Mac rig's
 * build runs this line before any other code, so that the answer is macOS. No release contains it.
 */
const PRETEND_TO_BE_MACOS = `Object.assign(process.getBuiltinModule("os"), { type: () => "Darwin", release: () => "24.0.0" });`;

/** Compiles Beckon into one executable, for this machine unless a target is given. */
export async function compile(outfile: string, stamp: Stamp = {}, target?: Target): Promise<void> {
  await Bun.build({
    entrypoints: ["src/cli/main.ts", "src/history/worker.ts"].map((entry) => join(ROOT, entry)),
    root: ROOT,
    // Bytecode and splitting let each command start without parsing the others.
    minify: true,
    bytecode: true,
    splitting: true,
    format: "esm",
    define: { BECKON_STAMP: JSON.stringify(JSON.stringify(stamp)) },
    banner: stamp.platform === "darwin" ? PRETEND_TO_BE_MACOS : undefined,
    plugins: target ? [targetKeyringPlugin(target.keyring)] : [],
    compile: {
      outfile,
      // Beckon runs inside other people's repositories, so it must not load their .env or bunfig.toml.
      autoloadDotenv: false,
      autoloadBunfig: false,
      // The JIT costs the idle daemon 10 MB, and repays only the reading of history, which switches it on.
      jitPolicy: NO_JIT,
      ...(target && { target: `bun-${target.platform}-${target.arch}`, executablePath: target.runtime }),
    },
  });
}

if (import.meta.main) {
  if (process.argv.includes("--mac-rig")) await compile(join(ROOT, "dist/beckon-mac-rig"), { platform: "darwin" });
  else await compile(join(ROOT, "dist/beckon"));
}
