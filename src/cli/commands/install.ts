import { dirname, resolve } from "node:path";
import { AGENTS } from "../../agents";
import { isInstalled, isSetUp } from "../../agents/setup";
import { receiptsOf } from "../../agents/setup/receipts";
import type { Welcome } from "../../core/model/desk";
import { shellWord } from "../../core/text";
import { managerOf, serviceFile } from "../../install/login";
import { type InstallRecord, readRecord, writeRecord } from "../../install/record";
import { putOnPath } from "../../install/symlink";
import { type Paths, pathsFor, tilde } from "../../system/paths";
import { terminalColumns } from "../../system/tty";
import { RELEASE_URL, VERSION } from "../../system/version";
import { activate } from "../activate";
import { awaitChannelSecrets } from "../channel-secrets";
import { Client } from "../client";
import { STEPS, type Step, stepList } from "../next-steps";
import { print } from "../output";
import { run as setup } from "./setup";
import { run as status } from "./status";
import { openWelcome } from "./welcome";

interface Options {
  system: InstallRecord["system"];
  source: string;
  /** The highest folder that the installer had to make on the way to Beckon's own. */
  made: string;
  agents?: boolean;
  service?: boolean;
}

/** install.sh runs this hidden command to finish the install, once it has put a verified build in `stage`. */
export async function run(stage: string, options: Options): Promise<void> {
  const { env } = process;
  const paths = pathsFor(env);
  const earlier = readRecord(paths);
  const record: InstallRecord = {
    ...(earlier ?? {
      agentsOffered: [],
      service: null,
      app: null,
      link: null,
      madeFolders: foldersMade(options.made, paths),
    }),
    system: options.system,
    // With an empty source, upgrades follow each build's own address, so that the project can move.
    source: options.source === `release:${RELEASE_URL}` ? "" : options.source,
    path: env.PATH ?? "",
    wantsAgents: options.agents ?? earlier?.wantsAgents ?? true,
    wantsService: options.service ?? earlier?.wantsService ?? true,
  };
  const { changed, warnings } = await activate(stage, record, paths, env);
  const onPath = putOnPath(record, paths, env);
  const hadHooks = receiptsOf(paths).length > 0;
  const agents = AGENTS.filter(
    (agent) =>
      record.wantsAgents &&
      isInstalled(agent, env) &&
      (options.agents || !(record.agentsOffered.includes(agent.name) || isSetUp(agent, paths, env))),
  ).map(({ name }) => name);
  writeRecord(paths, record);

  print(`\nBeckon ${VERSION} ${changed ? "is" : "was already"} installed in ${tilde(paths.home)}, and is running.`);
  if (record.app) print(`The menu bar app is ${tilde(record.app)}.`);
  print(await describeLogin(record, warnings));
  for (const warning of warnings) print(warning);
  if (record.link) print(`The command is linked as ${tilde(record.link)}.`);
  if (hadHooks) setup([], { renew: true });
  if (agents.length > 0) setup(agents, {});
  else if (!hadHooks) print("No agent was set up. `beckon setup` does that.");
  const offered = AGENTS.filter((agent) => isSetUp(agent, paths, env)).map(({ name }) => name);
  writeRecord(paths, { ...record, agentsOffered: [...new Set([...record.agentsOffered, ...offered])] });

  if (changed) await awaitChannelSecrets(paths);

  print("");
  await status({});
  const beckon = onPath ? "beckon" : shellWord(paths.binary);
  if (!onPath)
    print(
      `\nTo run it as beckon, add this to your shell's profile:\n  export PATH=${shellWord(dirname(paths.binary))}:"$PATH"`,
    );
  const isNew = !(await new Client(paths).get<Welcome>("/welcome").catch(() => null))?.done;
  const opened = !earlier && isNew && isAtLinuxDesktop(record) && (await openWelcome().catch(() => null))?.opened;
  if (opened) print("\nThe welcome is opening in your browser.");
  const steps: Step[] = [...(isNew ? [STEPS.welcome] : []), STEPS.pair, STEPS.open, STEPS.top, STEPS.doctor];
  print(`\n${stepList(steps, beckon)}\nUndo:  ${beckon} uninstall`);
}

/** On a Mac the app opens the welcome by itself. A script or an ssh login has nobody at this screen to see it. */
function isAtLinuxDesktop({ system }: InstallRecord): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION, CI } = process.env;
  const hasScreen = Boolean(DISPLAY || WAYLAND_DISPLAY) && !SSH_CONNECTION;
  return system === "linux" && hasScreen && !CI && terminalColumns() !== null;
}

function foldersMade(highest: string, { home }: Paths): string[] {
  if (!highest) return [];
  const folders: string[] = [];
  for (let folder = home; folder.length >= resolve(highest).length; folder = dirname(folder)) folders.push(folder);
  return folders;
}

async function describeLogin(record: InstallRecord, warnings: string[]): Promise<string> {
  const byHand = "after a reboot, run `beckon start`.";
  if (!record.wantsService) return `It has no login service, as you chose: ${byHand}`;
  const manager = managerOf(record);
  const file = serviceFile(record);
  if (!file) {
    if (await manager.isAvailable()) return `Its ${manager.label} could not be written: ${byHand}`;
    const cause = manager.whyOutOfReach(process.env);
    return cause ? `${cause} Until then, ${byHand}` : `This machine has no login service for it: ${byHand}`;
  }
  const refusal = await manager.checkEnabled(file);
  if (!refusal) {
    const starts = `It starts at login, through the ${manager.label} ${tilde(file)}.`;
    const logout = await manager.checkLogout(process.env);
    return logout ? `${starts} ${logout.error} ${logout.advice}` : starts;
  }
  const doubt = `The ${manager.label} ${tilde(file)} is not in effect, so Beckon may not start at login.`;
  // If a warning already gives this advice, it also gives the error from the start itself, which says more.
  const isExplained = warnings.some((warning) => warning.includes(refusal.advice));
  return isExplained ? doubt : `${doubt} ${refusal.error} ${refusal.advice}`;
}
