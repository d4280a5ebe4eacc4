import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { exec } from "../../scripts/lib/exec";
import { filesIn, SOURCE, writeResources } from "../../scripts/macos/build-app";
import { ROOT } from "../harness/sandbox";

/** What building the app for Linux takes, for `describeWith`. */
export const APP_PROGRAMS = ["clang-19", "gcc", "gnustep-config"];

const FAKES = join(import.meta.dir, "fakes");
const CACHE = join(ROOT, "dist/app-rig");
/** The counters are mapped to their file, so that they survive any exit. It is written only where a test asks. */
const COVERAGE = [
  "-fprofile-instr-generate=/dev/null",
  "-fcoverage-mapping",
  "-fprofile-update=atomic",
  "-mllvm",
  "-runtime-counter-relocation",
];

let built;

/** The app's own source, built for Linux against the fakes. It needs no display, and can be copied anywhere. */
export function appExecutable() {
  built ??= build();
  return built;
}

/** Makes `folder`/Beckon.app around that build, and gives the path of its executable. */
export async function appBundle(folder) {
  const executable = writeResources(folder);
  cpSync(await appExecutable(), executable);
  return executable;
}

async function build() {
  const inputs = [...filesIn(SOURCE, "**/*.{h,m}"), ...filesIn(FAKES, "*"), import.meta.path];
  // The executable holds the paths of its sources, so they count too.
  const hash = Bun.hash(inputs.map((file) => file + readFileSync(file, "utf8")).join("")).toString(36);
  const executable = join(CACHE, `Beckon-${hash}`);
  if (existsSync(executable)) return executable;

  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(join(CACHE, "build-"));
  try {
    await compile(scratch);
    // Another lane of tests may be building it too.
    renameSync(join(scratch, "Beckon"), executable);
  } finally {
    rmSync(scratch, { recursive: true });
  }
  return executable;
}

/** The headers get the names of Apple's own, so that the app builds as it does with the SDK. */
function writeHeaders(folder) {
  const mini = readFileSync(join(SOURCE, "sdk/mini.h"), "utf8");
  const headers = {
    "AppKit/AppKit.h": `#import "${FAKES}/Prelude.h"\n${mini.slice(mini.indexOf("\n// AppKit\n"))}`,
    "Carbon/Carbon.h": "",
    "QuartzCore/QuartzCore.h": "",
    "UserNotifications/UserNotifications.h": "",
    "WebKit/WebKit.h": "",
    // GNUstep's headers look for these when the compiler has blocks.
    "objc/blocks_runtime.h": `void *_Block_copy(const void *block);
      #define Block_copy(block) ((__typeof__(block))_Block_copy(block))\n`,
    "ObjectiveC2/blocks_runtime.h": "#import <objc/blocks_runtime.h>\n",
  };
  for (const [name, text] of Object.entries(headers)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

async function compile(scratch) {
  writeHeaders(scratch);
  const ask = async (...command) => (await exec(command)).trim();
  const runtime = dirname(await ask("gcc", "-print-file-name=libobjc.so"));
  const flags = [
    ...["-fobjc-runtime=gcc", "-fblocks", "-fconstant-string-class=NSConstantString", "-Wall", "-Werror"],
    ...["-I", scratch, "-isystem", await ask("gnustep-config", "--variable=GNUSTEP_SYSTEM_HEADERS")],
    ...["-idirafter", join(runtime, "include")],
  ];
  const objectsOf = async (name, source, extra) => {
    const cwd = join(scratch, name);
    mkdirSync(cwd);
    await exec(["clang-19", ...flags, ...extra, "-c", ...filesIn(source, "*.m")], { cwd });
    return filesIn(cwd, "*.o");
  };
  const objects = await Promise.all([objectsOf("app", SOURCE, COVERAGE), objectsOf("fakes", FAKES, [])]);
  const libraries = ["-L", runtime, "-lgnustep-base", "-lobjc", "-lcairo", "-lm"];
  await exec(["clang-19", COVERAGE[0], ...objects.flat(), ...libraries, "-o", join(scratch, "Beckon")]);
}
