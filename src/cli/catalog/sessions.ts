import { Option } from "commander";
import { OWN_STATES } from "../../core/model/session";
import { type Entry, wholeNumber } from "./entry";

const onlyRequest = ["--request <id>", "do nothing unless this is still the open request"] as const;

export const SESSION_COMMANDS: Entry[] = [
  [
    "status",
    "list sessions, the most urgent first",
    () => import("../commands/status"),
    (command) =>
      command
        .option("-a, --all", "include ended sessions")
        .option("--group <name>", "only this group")
        .option("--format <format>", "one line for a status bar: line, tmux, waybar, or a template such as {waiting}"),
  ],
  ["focus [session]", "go to a session, or to the one that needs you most", () => import("../commands/focus")],
  ["request <session>", "show all that a session is asking", () => import("../commands/request")],
  [
    "approve <session>",
    "allow a tool call, or accept a plan",
    () => import("../commands/approve"),
    (command) => command.option("--always", "also grant the rule that `request` shows").option(...onlyRequest),
  ],
  [
    "deny <session> [reason...]",
    "refuse a tool call or a plan",
    () => import("../commands/deny"),
    (command) => command.option("--reason <text>", "tell the agent why").option(...onlyRequest),
  ],
  [
    "answer <session> <choice...>",
    "answer with a label, a number or your own words",
    () => import("../commands/answer"),
    (command) => command.option(...onlyRequest),
  ],
  ["send <session> <text...>", "reply in your own words; - reads standard input", () => import("../commands/send")],
  ["interrupt <session>", "stop the turn, as Esc does", () => import("../commands/interrupt")],
  ["rename <session> [name...]", "name a session, or with no name take that back", () => import("../commands/rename")],
  [
    "pin <session>",
    "star a session; lists stay in attention order",
    () => import("../commands/pin"),
    (command) => command.option("--off", "unpin"),
  ],
  ["seen <session>", "mark a finished session as seen", () => import("../commands/seen")],
  ["explain <session>", "show the evidence behind a session's state", () => import("../commands/explain")],
  [
    "events",
    "print state changes, alerts and remote actions",
    () => import("../commands/events"),
    (command) =>
      command
        .option("--since <cursor>", "start after this cursor; 0 is the beginning", wholeNumber)
        .option("-f, --follow", "keep printing new events"),
  ],
  [
    "notify",
    "report the state of any program",
    () => import("../commands/notify"),
    (command) =>
      command
        .requiredOption("--agent <name>", "what kind of program it is")
        .requiredOption("--session <id>", "which one of that kind")
        .addOption(new Option("--state <state>", "its state").choices(OWN_STATES).makeOptionMandatory())
        .option("--message <text>", "what it asks, does or has done")
        .option("--title <text>", "its name in lists")
        .option("--pid <pid>", "end the session with this process, and focus its terminal", wholeNumber)
        .option("--expires <duration>", "end the session after this long with no report"),
  ],
  [
    "run <command...>",
    "run a command, and show it as a session",
    () => import("../commands/run"),
    (command) => command.option("--name <name>", "its name in lists").passThroughOptions(),
    { json: false },
  ],
];
