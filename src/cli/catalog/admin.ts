import { Argument, Option } from "commander";
import { pathsFor, tilde } from "../../system/paths";
import { type Entry, wholeNumber } from "./entry";

export const SHELLS = ["bash", "zsh", "fish"];

const CONFIG_EXAMPLES = `
Examples:
  beckon config get alerts.done.enabled
  beckon config set alerts.done.enabled off
  beckon config set alerts.quietHours 22:00-07:30
  beckon config set history.exclude diary ~/clients
  beckon config unset alerts.quietHours`;

export const ADMIN_COMMANDS: Entry[] = [
  {
    usage: "welcome",
    summary: "open the guided first run",
    load: () => import("../commands/welcome"),
    flags: (command) => command.option("--practice", "only raise its practice request, with no browser"),
  },
  {
    usage: "config",
    summary: "list the settings, or get, set or unset one",
    load: () => import("../commands/config"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "get", "set", "unset", "edit", "path"]).default("list"))
        .argument("[key]", "a dotted name, such as alerts.done.sound")
        .argument("[value...]", "a word, a number, a range of hours, a list, NAME=VALUE pairs or JSON")
        .addHelpText("after", () => `${CONFIG_EXAMPLES}\n\nThe settings are in ${tilde(pathsFor().config)}.`),
  },
  {
    usage: "setup [agents...]",
    summary: "add Beckon's hooks to the agents found, or those named",
    load: () => import("../commands/setup"),
    flags: (command) =>
      command
        .option("--folder <path>", "the named agent's config folder, if it is not the usual one")
        .option("--status-line", "also hear context use and plan limits, through the status line")
        .option("--no-status-line", "stop that")
        .option("--list", "say which agents are here and set up, and change nothing")
        .option("--dry-run", "say what would change, and change nothing")
        .option("--repair", "put back hooks that have gone or gone stale, and add no others")
        .option("--renew", "bring the hooks up to date, and put back none that have gone")
        .option("--remove", "take the hooks out again"),
  },
  { usage: "start", summary: "start the daemon in the background", load: () => import("../commands/start") },
  { usage: "stop", summary: "stop the daemon", load: () => import("../commands/stop") },
  { usage: "restart", summary: "stop the daemon and start it again", load: () => import("../commands/restart") },
  {
    usage: "daemon",
    summary: "run the daemon in the foreground",
    load: () => import("../commands/daemon"),
    flags: (command) => command.option("--log", "write to the log file, as under a login service"),
    json: false,
  },
  {
    usage: "demo",
    summary: "show sample sessions, in a throwaway data folder",
    load: () => import("../commands/demo"),
    flags: (command) =>
      command
        .option("--keep", "keep it running, with alerts, until Ctrl-C")
        .option("--open", "do that, and open the page on it")
        .addOption(new Option("--top", "show it in the dashboard").conflicts("json")),
  },
  {
    usage: "doctor",
    summary: "check that everything works, and say how to fix what does not",
    load: () => import("../commands/doctor"),
    flags: (command) =>
      command
        .option("--fix", "apply the safe fixes")
        .option("--keep-daemon", "leave out the fixes that start or stop the daemon")
        .option("--test-alert", "show a real notification"),
  },
  {
    usage: "logs",
    summary: "print the daemon's log",
    load: () => import("../commands/logs"),
    flags: (command) =>
      command
        .option("-n, --lines <count>", "how many of the last lines", wholeNumber, "50")
        .option("-f, --follow", "keep printing new lines"),
  },
  {
    usage: "upgrade",
    summary: "install the newest build, and go back if it does not start",
    load: () => import("../commands/upgrade"),
  },
  {
    usage: "uninstall",
    summary: "remove Beckon, keeping your settings and data",
    load: () => import("../commands/uninstall"),
    flags: (command) => command.option("--purge", "remove those too"),
  },
  {
    usage: "completions",
    summary: "print a shell's completion script",
    load: () => import("../commands/completions"),
    flags: (command) => command.addArgument(new Argument("<shell>").choices(SHELLS)),
    json: false,
  },
  {
    usage: "install <stage>",
    summary: "the second half of install.sh",
    load: () => import("../commands/install"),
    flags: (command) =>
      command
        .requiredOption("--system <name>")
        .requiredOption("--source <kind:place>")
        .requiredOption("--made <folder>")
        .option("--agents")
        .option("--no-agents")
        .option("--service")
        .option("--no-service"),
    json: false,
    hidden: true,
  },
];
