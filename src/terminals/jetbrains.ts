import { readdir, readFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { editorSpot, type OpenFolder } from "./editor";
import { appProgram } from "./program";
import { type Machine, type Terminal, ttyOwnedBy } from "./terminal";

/** This maps each IDE's launcher to the start of its settings folder's name, which ends in a version. */
const SETTINGS: Record<string, RegExp> = {
  idea: /^(IntelliJIdea|IdeaIC)/,
  pycharm: /^PyCharm/,
  webstorm: /^WebStorm/,
  phpstorm: /^PhpStorm/,
  goland: /^GoLand/,
  clion: /^CLion/,
  rider: /^Rider/,
  rubymine: /^RubyMine/,
  rustrover: /^RustRover/,
  datagrip: /^DataGrip/,
  dataspell: /^DataSpell/,
  studio: /^AndroidStudio/,
};
const LAUNCHER = new RegExp(`(^|/)(${Object.keys(SETTINGS).join("|")})$`);

const OPEN_PROJECT = /<entry key="([^"]+)">\s*<value>\s*<RecentProjectMetaInfo(?: \w+="[^"]*")*? opened="true"/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export const jetbrains: Terminal = {
  name: "JetBrains",
  async locate(place, machine) {
    const native = ttyOwnedBy(place, LAUNCHER);
    if (native) {
      const launchers = [await appProgram(native, machine)];
      const openFolders = (): Promise<OpenFolder[]> => openProjects(basename(native.program), machine);
      return editorSpot({ launchers, openFolders }, place, machine);
    }
    // Older IDEs on Linux run as plain `java`, which does not say what their launcher is called.
    const java = place.env.TERMINAL_EMULATOR === "JetBrains-JediTerm" && ttyOwnedBy(place, /(^|\/)java$/);
    return java ? editorSpot({ launchers: [], openFolders: async () => [] }, place, machine) : null;
  },
};

/** A `.idea` folder proves nothing: a git worktree has a copy, and the IDE would open that as a second project. */
async function openProjects(launcher: string, machine: Machine): Promise<OpenFolder[]> {
  const file = await recentProjectsFile(launcher, machine);
  const xml = file ? await readFile(file, "utf8").catch(() => "") : "";
  return Array.from(xml.matchAll(OPEN_PROJECT), ([, key = ""]) => {
    const path = key.replace(/&(\w+);/g, (entity, name) => ENTITIES[name] ?? entity);
    const root = path.replace(/^\$USER_HOME\$/, () => machine.home);
    return { root, paths: [root] };
  }).filter(({ root }) => root.startsWith("/"));
}

/** Each version of an IDE keeps a list of its own, and the running one wrote last. */
async function recentProjectsFile(launcher: string, { home, platform }: Machine): Promise<string | undefined> {
  const settings = join(home, platform === "darwin" ? "Library/Application Support" : ".config");
  const vendor = join(settings, launcher === "studio" ? "Google" : "JetBrains");
  const versions = (await readdir(vendor).catch(() => [])).filter((name) => SETTINGS[launcher]?.test(name));
  const files = await Promise.all(
    versions.map(async (version) => {
      const path = join(vendor, version, "options/recentProjects.xml");
      return { path, writtenAt: (await stat(path).catch(() => null))?.mtimeMs ?? 0 };
    }),
  );
  return files.sort((a, b) => b.writtenAt - a.writtenAt)[0]?.path;
}
