import { Argument, Option } from "commander";
import type { Entry } from "./entry";

export const CONNECTION_COMMANDS: Entry[] = [
  [
    "mute [session]",
    "silence a session or a project, or list what is muted",
    () => import("../commands/mute"),
    (command) =>
      command.option("--project <name-or-folder>", "mute every session of a project").option("--off", "unmute"),
  ],
  [
    "snooze",
    "silence all alerts for a while",
    () => import("../commands/snooze"),
    (command) => command.argument("[duration]", "such as 30m or 2h, or off", "1h").option("--off", "end the snooze"),
  ],
  [
    "pair",
    "show a QR code that pairs a phone",
    () => import("../commands/pair"),
    (command) =>
      command
        .addOption(
          new Option("--scope <scope>", "what the device may do").choices(["view", "control"]).default("control"),
        )
        .option("--tailscale", "use this computer's Tailscale name and certificate")
        .option("--url <address>", "use the public address of your own tunnel"),
  ],
  [
    "devices",
    "list paired devices, or revoke one",
    () => import("../commands/devices"),
    (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "revoke"]).default("list"))
        .argument("[device]", "its id or name")
        .option("--all", "revoke every device"),
  ],
  ["open [session]", "open the page in this computer's browser", () => import("../commands/open")],
  [
    "channels",
    "list, add, test or remove ways of reaching you elsewhere",
    () => import("../commands/channels"),
    (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "add", "test", "remove"]).default("list"))
        .argument("[what...]", "a channel's name; to add one: ntfy URL, telegram, webhook URL, or command -- PROGRAM")
        .option("--name <name>", "what to call it")
        .option("--details", "also send it commands, questions and replies")
        .option("--token <token>", "for ntfy or telegram; - reads standard input")
        .option("--secret <secret>", "signs a webhook; - reads standard input")
        .option("--format <format>", "a webhook's: json, slack or discord")
        .option("--api <address>", "your own Telegram Bot API server")
        // Commander's own usage line would hint at the hidden subcommand, which is for Beckon alone.
        .usage("[options] [action] [what...]")
        .command("keychain", { hidden: true })
        .action(async () => (await import("../commands/keychain")).run()),
  ],
  [
    "hosts",
    "list, add or remove other machines, reached by ssh",
    () => import("../commands/hosts"),
    (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "add", "remove"]).default("list"))
        .argument("[host]", "any destination that ssh knows")
        .option("--name <name>", "what to call it")
        .option("--install", "install Beckon there if it is missing"),
  ],
  ["relay", "the far end of `hosts`", () => import("../commands/relay"), undefined, { json: false, hidden: true }],
];
