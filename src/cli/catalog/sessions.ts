import { Option } from "commander";
import { OWN_STATES } from "../../core/model/session";
import { type Entry, wholeNumber } from "./entry";

const onlyRequest = ["--request <id>", "do nothing unless this is still the open request"] as const;

export const SESSION_COMMANDS: Entry[] = [
  {
    usage: "status",
    summary: "list sessions, the most urgent first; also ls or list",
    load: () => import("../commands/status"),
    flags: (command) =>
      command
        .option("-a, --all", "include ended sessions")
        .option("--group <name>", "only this group")
        .option("--format <format>", "one line for a status bar: line, tmux, waybar, or a template such as {waiting}"),
  },
  {
    usage: "focus [session]",
    summary: "go to a session's terminal; by default, that of the most urgent session",
    load: () => import("../commands/focus"),
  },
  {
    usage: "request [session]",
    summary: "print a session's open request in full; by default, that of the one session that asks",
    load: () => import("../commands/request"),
  },
  {
    usage: "approve [session]",
    summary: "allow the tool call, or accept the plan, that a session is waiting on",
    load: () => import("../commands/approve"),
    flags: (command) => command.option("--always", "also grant the rule that `request` shows").option(...onlyRequest),
  },
  {
    usage: "deny [session] [reason...]",
    summary: "refuse the tool call or the plan that a session is waiting on",
    load: () => import("../commands/deny"),
    flags: (command) =>
      command.option("--reason <text>", "tell the agent why; this form needs no session's name").option(...onlyRequest),
  },
  {
    usage: "answer [session] [choice...]",
    summary: "answer a session's question with an option's label or number, or your own words",
    load: () => import("../commands/answer"),
    flags: (command) => command.option(...onlyRequest),
  },
  {
    usage: "send <session> <text...>",
    summary: "send text to a session; a text of - reads standard input",
    load: () => import("../commands/send"),
  },
  {
    usage: "interrupt <session>",
    summary: "stop a session's current turn, as Esc does",
    load: () => import("../commands/interrupt"),
  },
  {
    usage: "rename <session> [name...]",
    summary: "rename a session; with no name, restore its own title",
    load: () => import("../commands/rename"),
  },
  {
    usage: "pin <session>",
    summary: "star a session; lists stay in attention order, except on the page, which has a Pinned section",
    load: () => import("../commands/pin"),
    flags: (command) => command.option("--off", "unpin"),
  },
  { usage: "seen <session>", summary: "mark a finished session as seen", load: () => import("../commands/seen") },
  {
    usage: "explain <session>",
    summary: "show the evidence behind a session's state",
    load: () => import("../commands/explain"),
  },
  {
    usage: "events",
    summary: "print state changes, alerts and remote actions",
    load: () => import("../commands/events"),
    flags: (command) =>
      command
        .option("--since <cursor>", "start after this cursor; 0 is the beginning", wholeNumber)
        .option("-f, --follow", "keep printing new events"),
  },
  {
    usage: "notify",
    summary: "report the state of any program",
    load: () => import("../commands/notify"),
    flags: (command) =>
      command
        .requiredOption("--agent <name>", "what kind of program it is")
        .requiredOption("--session <id>", "which one of that kind")
        .addOption(new Option("--state <state>", "its state").choices(OWN_STATES).makeOptionMandatory())
        .option("--message <text>", "what it asks, does or has done")
        .option("--title <text>", "its name in lists")
        .option("--pid <pid>", "end the session with this process, and focus its terminal", wholeNumber)
        .option("--expires <duration>", "end the session after this long with no report"),
  },
  {
    usage: "run <command...>",
    summary: "run a command, and show it as a session",
    load: () => import("../commands/run"),
    flags: (command) => command.option("--name <name>", "its name in lists").passThroughOptions(),
    json: false,
  },
];
