import { Argument, Option } from "commander";
import type { Entry } from "./entry";

export const CONNECTION_COMMANDS: Entry[] = [
  {
    usage: "mute [session]",
    summary: "silence a session or a project, or list what is muted",
    load: () => import("../commands/mute"),
    flags: (command) =>
      command.option("--project <name-or-folder>", "mute every session of a project").option("--off", "unmute"),
  },
  {
    usage: "snooze",
    summary: "silence all alerts for a while",
    load: () => import("../commands/snooze"),
    flags: (command) =>
      command.argument("[duration]", "such as 30m or 2h, or off", "1h").option("--off", "end the snooze"),
  },
  {
    usage: "pair",
    summary: "get alerts on a phone, or pair it with the page",
    load: () => import("../commands/pair"),
    flags: (command) =>
      command
        .addOption(
          new Option("--scope <scope>", "what the device may do").choices(["view", "control"]).default("control"),
        )
        .option("--ntfy", "get alerts anywhere through the ntfy app")
        .option("--telegram", "get alerts anywhere, and approve, through a Telegram bot")
        .option("--lan", "use the local network")
        .option("--funnel", "use a public address from Tailscale Funnel")
        .option("--tailscale", "use this computer's Tailscale name and certificate")
        .option("--url <address>", "use the public address of your own tunnel")
        .option("--server <address>", "with --ntfy, your own ntfy server")
        .option("--token <token>", "with --telegram, the bot's token; - reads standard input")
        .option("--api <address>", "with --telegram, your own Bot API server"),
  },
  {
    usage: "devices",
    summary: "list paired devices, or revoke one",
    load: () => import("../commands/devices"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "revoke"]).default("list"))
        .argument("[device]", "its id or name")
        .option("--all", "revoke every device"),
  },
  {
    usage: "open [session]",
    summary: "open the page in this computer's browser",
    load: () => import("../commands/open"),
  },
  {
    usage: "channels",
    summary: "list, add, test or remove ways of reaching you elsewhere",
    load: () => import("../commands/channels"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "add", "test", "remove"]).default("list"))
        .argument("[what...]", "a channel's name; to add one: ntfy [URL], telegram, webhook URL, or command -- PROGRAM")
        .option("--name <name>", "what to call it")
        .option("--details", "also send it commands, questions and replies")
        .option("--token <token>", "for ntfy or telegram; - reads standard input")
        .option("--secret <secret>", "signs a webhook; - reads standard input")
        .option("--format <format>", "a webhook's: json, slack or discord")
        .option("--server <address>", "your own ntfy server, on which to make a topic")
        .option("--api <address>", "your own Telegram Bot API server")
        // Commander's own usage line would hint at the hidden subcommand, which is for Beckon alone.
        .usage("[options] [action] [what...]")
        .command("keychain", { hidden: true })
        .action(async () => (await import("../commands/keychain")).run()),
  },
  {
    usage: "hosts",
    summary: "list, add or remove other machines, reached by ssh",
    load: () => import("../commands/hosts"),
    flags: (command) =>
      command
        .addArgument(new Argument("[action]").choices(["list", "add", "remove"]).default("list"))
        .argument("[host]", "any destination that ssh knows")
        .option("--name <name>", "what to call it")
        .option("--install", "install Beckon there if it is missing"),
  },
  {
    usage: "relay",
    summary: "the far end of `hosts`",
    load: () => import("../commands/relay"),
    json: false,
    hidden: true,
  },
];
