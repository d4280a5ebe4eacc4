import { Argument } from "commander";
import { type Entry, wholeNumber } from "./entry";

export const SHELLS = ["bash", "zsh", "fish"];

export const ADMIN_COMMANDS: Entry[] = [
  [
    "setup [agents...]",
    "add Beckon's hooks to the agents found, or those named",
    () => import("../commands/setup"),
    (command) =>
      command
        .option("--folder <path>", "the named agent's config folder, if it is not the usual one")
        .option("--status-line", "also hear context use and plan limits, through the status line")
        .option("--no-status-line", "stop that")
        .option("--dry-run", "say what would change, and change nothing")
        .option("--repair", "put back hooks that have gone or gone stale, and add no others")
        .option("--renew", "bring the hooks up to date, and put back none that have gone")
        .option("--remove", "take the hooks out again"),
  ],
  ["start", "start the daemon in the background", () => import("../commands/start")],
  ["stop", "stop the daemon", () => import("../commands/stop")],
  ["restart", "stop the daemon and start it again", () => import("../commands/restart")],
  [
    "daemon",
    "run the daemon in the foreground",
    () => import("../commands/daemon"),
    (command) => command.option("--log", "write to the log file, as under a login service"),
    { json: false },
  ],
  [
    "demo",
    "show sample sessions, in a throwaway data folder",
    () => import("../commands/demo"),
    (command) => command.option("--keep", "keep it running, with alerts, until Ctrl-C"),
  ],
  [
    "doctor",
    "check that everything works, and say how to fix what does not",
    () => import("../commands/doctor"),
    (command) => command.option("--fix", "apply the safe fixes").option("--test-alert", "show a real notification"),
  ],
  [
    "logs",
    "print the daemon's log",
    () => import("../commands/logs"),
    (command) =>
      command
        .option("-n, --lines <count>", "how many of the last lines", wholeNumber, "50")
        .option("-f, --follow", "keep printing new lines"),
  ],
  ["upgrade", "install the newest build, and go back if it does not start", () => import("../commands/upgrade")],
  [
    "uninstall",
    "remove Beckon, keeping your settings and data",
    () => import("../commands/uninstall"),
    (command) => command.option("--purge", "remove those too"),
  ],
  [
    "completions",
    "print a shell's completion script",
    () => import("../commands/completions"),
    (command) => command.addArgument(new Argument("<shell>").choices(SHELLS)),
    { json: false },
  ],
  [
    "install <stage>",
    "the second half of install.sh",
    () => import("../commands/install"),
    (command) =>
      command
        .requiredOption("--system <name>")
        .requiredOption("--source <kind:place>")
        .requiredOption("--made <folder>")
        .option("--agents")
        .option("--no-agents")
        .option("--service")
        .option("--no-service"),
    { json: false, hidden: true },
  ],
];
