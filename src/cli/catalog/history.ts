import { Argument, type Command, Option } from "commander";
import { REPORTS } from "../../core/model/history";
import { type Entry, wholeNumber } from "./entry";

function filtered(command: Command): Command {
  return command
    .option("--since <date>", "from this day on: 2026-03-01, today, or 7d for the last week")
    .option("--until <date>", "up to and including this day")
    .option("--agent <name>", "only this agent")
    .option("--project <name-or-folder>", "only this project");
}

function anywhere(command: Command): Command {
  return filtered(command).option("--host <name>", "on that host").option("--all-hosts", "here and on every host");
}

export const HISTORY_COMMANDS: Entry[] = [
  [
    "usage",
    "report tokens and cost",
    () => import("../commands/usage"),
    (command) =>
      anywhere(command)
        .addArgument(new Argument("[grouping]").choices(REPORTS).default("daily"))
        .option("--timezone <zone>", "where days begin, such as Europe/Paris")
        .option("--csv", "print CSV")
        .option("--update-prices", "fetch the current price list, and keep it"),
  ],
  ["limits", "show how much of your plans' limits is used", () => import("../commands/limits")],
  [
    "search <text...>",
    "search all conversations",
    () => import("../commands/search"),
    (command) =>
      anywhere(command)
        .addOption(new Option("--in <part>", "only there").choices(["prompts", "replies", "tools"]))
        .option("-n, --limit <count>", "how many sessions", wholeNumber, "20"),
  ],
  [
    "history",
    "list past sessions, the latest first",
    () => import("../commands/history"),
    (command) => filtered(command).option("-n, --limit <count>", "how many sessions", wholeNumber, "30"),
  ],
  [
    "show <session>",
    "print a conversation as Markdown",
    () => import("../commands/show"),
    (command) =>
      command.option("-f, --follow", "keep printing as it goes on").option("-o, --output <file>", "write it to a file"),
  ],
  ["review <session>", "sum up what a session did", () => import("../commands/review")],
  ["diff <session>", "show the git changes since a session began", () => import("../commands/diff")],
  ["reindex", "read all history again, keeping what has no file any more", () => import("../commands/reindex")],
  [
    "forget [session]",
    "remove a session or a project from history, for good",
    () => import("../commands/forget"),
    (command) => command.option("--project <name-or-folder>", "all of a project's sessions"),
  ],
  [
    "index <pass> [sessions...]",
    "the daemon's indexer",
    () => import("../commands/index-history"),
    undefined,
    { json: false, hidden: true },
  ],
];
