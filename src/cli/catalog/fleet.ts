import { Argument } from "commander";
import { type Entry, wholeNumber } from "./entry";

export const FLEET_COMMANDS: Entry[] = [
  {
    usage: "top",
    summary: "watch and drive all sessions, full screen",
    load: () => import("../commands/top"),
    json: false,
  },
  {
    usage: "new [folder]",
    summary: "start an agent in a new tab",
    load: () => import("../commands/new"),
    flags: (command) =>
      command
        .option("--agent <name>", "which; by default the one used last")
        .option("--prompt <text>", "its first prompt")
        .option("--model <model>", "its model")
        .option("--mode <mode>", "its permission mode, by the agent's own name, such as plan")
        .option("--name <name>", "its name in lists")
        .option("--group <name>", "its group")
        .option("--worktree <branch>", "work on this branch, in a git worktree of its own"),
  },
  {
    usage: "resume <session>",
    summary: "reopen a past session, or go to its terminal if it is still running",
    load: () => import("../commands/resume"),
  },
  {
    usage: "fork <session>",
    summary: "start a new session from a copy of a session's conversation",
    load: () => import("../commands/fork"),
    flags: (command) => command.option("--name <name>", "its name in lists"),
  },
  {
    usage: "kill <session>",
    summary: "end a session's process with SIGTERM",
    load: () => import("../commands/kill"),
    flags: (command) => command.option("--force", "use SIGKILL instead"),
  },
  {
    usage: "restore",
    summary: "reopen what was running before a reboot",
    load: () => import("../commands/restore"),
    flags: (command) => command.option("--dry-run", "only list it"),
  },
  {
    usage: "queue <session> [text...]",
    summary: "queue a prompt to send when a session's turn finishes, or list its queue",
    load: () => import("../commands/queue"),
    flags: (command) =>
      command
        .option("--edit <number>", "replace this prompt with the text", wholeNumber)
        .option("--move <number>", "move this prompt to the front, or to --to", wholeNumber)
        .option("--to <number>", "the position to which --move moves the prompt", wholeNumber)
        .option("--remove <number>", "remove this prompt from the queue", wholeNumber)
        .option("--clear", "remove every prompt from the queue"),
  },
  { usage: "peek <session>", summary: "print a session's screen", load: () => import("../commands/peek") },
  {
    usage: "wait <session>",
    summary: "wait until a session stops working",
    load: () => import("../commands/wait"),
    flags: (command) =>
      command
        .option("--for <states>", "wait for one of these comma-separated states instead")
        .option("--timeout <duration>", "give up after this long"),
  },
  {
    usage: "group <session> [name...]",
    summary: "put a session in a group; with no name, remove it from its group",
    load: () => import("../commands/group"),
  },
  {
    usage: "projects",
    summary: "list recent and pinned folders, or pin one",
    load: () => import("../commands/projects"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "pin", "unpin"]).default("list"))
        .argument("[folder]", "", "."),
  },
  {
    usage: "worktrees",
    summary: "list the worktrees that Beckon made, or remove those that hold no work",
    load: () => import("../commands/worktrees"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "clean"]).default("list"))
        .argument("[branch]", "only this one"),
  },
  {
    usage: "mcp",
    summary: "serve MCP on standard input and output",
    load: () => import("../commands/mcp"),
    flags: (command) => command.option("--control", "also let it start sessions, send and queue"),
    json: false,
  },
];
