import { type Argument, Command, type Option } from "commander";
import { pathsFor, tilde } from "../system/paths";
import { VERSION } from "../system/version";
import { ADMIN_COMMANDS } from "./catalog/admin";
import { CONNECTION_COMMANDS } from "./catalog/connections";
import { FLEET_COMMANDS } from "./catalog/fleet";
import { HISTORY_COMMANDS } from "./catalog/history";
import { SESSION_COMMANDS } from "./catalog/sessions";

const CATALOG = Object.entries({
  "Sessions:": SESSION_COMMANDS,
  "Running the fleet:": FLEET_COMMANDS,
  "Alerts and other devices:": CONNECTION_COMMANDS,
  "History:": HISTORY_COMMANDS,
  "Beckon itself:": ADMIN_COMMANDS,
}).flatMap(([heading, entries]) => entries.map((entry) => ({ heading, entry })));

const SESSION_NAMES = "its id, the start of its id, its title or its project";

/** Builds the parser for every command. If `only` names a command, it builds just that one, to keep start-up short. */
export function createProgram(only?: string): Command {
  const program = new Command("beckon")
    .description("Tells you the moment a coding agent needs you, and takes you to its terminal.")
    .version(VERSION)
    .showHelpAfterError("See `beckon --help`.")
    .addHelpText(
      "after",
      () =>
        `\nA session is named by ${SESSION_NAMES}.\nThe settings are in ${tilde(pathsFor().config)}. See \`beckon config\`.`,
    )
    .enablePositionalOptions()
    .exitOverride();
  const named = CATALOG.filter(({ entry }) => entry.usage.split(" ")[0] === only);
  for (const { heading, entry } of named.length > 0 ? named : CATALOG) {
    const { usage, summary, load, flags, json = true, hidden = false } = entry;
    const command = program
      .command(usage, { hidden })
      .description(summary)
      .helpGroup(heading)
      .action(async (...args) => {
        const { run } = await load();
        await run(...(args as never[]));
      });
    command.showHelpAfterError(`See \`beckon ${command.name()} --help\`.`);
    if (json) command.option("--json", "print JSON");
    flags?.(command);
    const session = command.registeredArguments.find((argument) => argument.name() === "session");
    if (session) session.description = `a session, named by ${SESSION_NAMES}`;
    for (const parameter of [...command.options, ...command.registeredArguments]) acceptAnyCase(parameter);
  }
  return program;
}

function acceptAnyCase(parameter: Option | Argument): void {
  const { argChoices, parseArg } = parameter;
  if (argChoices && parseArg)
    parameter.argParser((text, before) => parseArg.call(parameter, text.toLowerCase(), before));
}
