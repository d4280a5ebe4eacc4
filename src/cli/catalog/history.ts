import { Argument, type Command, InvalidArgumentError, Option } from "commander";
import { REPORTS } from "../../core/model/history";
import { type Entry, wholeNumber } from "./entry";

function withFilters(command: Command): Command {
  return command
    .option("--since <date>", "from this day on: 2026-03-01, today, or 7d for the last week")
    .option("--until <date>", "up to and including this day")
    .option("--agent <name>", "only this agent")
    .option("--project <name-or-folder>", "only this project");
}

function withFiltersAndHosts(command: Command): Command {
  return withFilters(command).option("--host <name>", "on that host").option("--all-hosts", "here and on every host");
}

function pageLength(text: string): string {
  if (Number(wholeNumber(text)) === 0) throw new InvalidArgumentError("It must be at least 1.");
  return text;
}

function pageOption(flag: string, description: string): Option {
  return new Option(flag, description).argParser((text) => {
    if (!/^\d{1,16}$/.test(text)) throw new InvalidArgumentError("It must be the id of an entry.");
    return text;
  });
}

export const HISTORY_COMMANDS: Entry[] = [
  {
    usage: "usage",
    summary: "report tokens and cost",
    load: () => import("../commands/usage"),
    flags: (command) =>
      withFiltersAndHosts(command)
        .addArgument(new Argument("[grouping]").choices(REPORTS).default("daily"))
        .option("--timezone <zone>", "where days begin, such as Europe/Paris")
        .option("--csv", "print CSV")
        .option("--update-prices", "fetch the current price list, and keep it"),
  },
  { usage: "limits", summary: "show how much of your plans' limits is used", load: () => import("../commands/limits") },
  {
    usage: "search <text...>",
    summary: "search all conversations, titles and names",
    load: () => import("../commands/search"),
    flags: (command) =>
      withFiltersAndHosts(command)
        .addOption(new Option("--in <part>", "only there").choices(["prompts", "replies", "tools"]))
        .option("-n, --limit <count>", "how many sessions", wholeNumber, "20"),
  },
  {
    usage: "history",
    summary: "list past sessions, the latest first",
    load: () => import("../commands/history"),
    flags: (command) => withFilters(command).option("-n, --limit <count>", "how many sessions", wholeNumber, "30"),
  },
  {
    usage: "show [session]",
    summary: "print a session's conversation as Markdown; by default, this project's latest",
    load: () => import("../commands/show"),
    flags: (command) =>
      command
        .option("-f, --follow", "keep printing new messages")
        .option("-o, --output <file>", "write it to a file")
        .option("-n, --limit <count>", "only one page of this many entries; by default the last page", pageLength)
        .addOption(
          pageOption("--at <entry>", "the page around this entry, which search names").conflicts(["before", "after"]),
        )
        .addOption(pageOption("--before <entry>", "the page before this entry").conflicts("after"))
        .addOption(pageOption("--after <entry>", "the page after this entry")),
  },
  { usage: "review [session]", summary: "sum up what a session did", load: () => import("../commands/review") },
  {
    usage: "diff [session]",
    summary: "show the git changes since a session began",
    load: () => import("../commands/diff"),
  },
  {
    usage: "reindex",
    summary: "read all history again, keeping what has no file any more",
    load: () => import("../commands/reindex"),
  },
  {
    usage: "forget [session]",
    summary: "remove a session or a project from history, for good",
    load: () => import("../commands/forget"),
    flags: (command) => command.option("--project <name-or-folder>", "forget all of a project's sessions"),
  },
  {
    usage: "index <pass> [sessions...]",
    summary: "the daemon's indexer",
    load: () => import("../commands/index-history"),
    json: false,
    hidden: true,
  },
];
