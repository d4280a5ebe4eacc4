import type { Argument, Command } from "commander";
import { AGENTS } from "../../agents";
import { shellWord } from "../../core/text";
import { SHELLS } from "../catalog/admin";
import { print } from "../output";
import { createProgram } from "../program";

interface Completable {
  name: string;
  summary: string;
  flags: string[];
  /** The words that its first argument can be, where they are fixed. */
  words: string[];
  takesSession: boolean;
}

// Ids are plain words, so a shell can take them as they are.
const SESSION_IDS = `beckon status --json 2>/dev/null | grep -o '{"id":"[A-Za-z0-9:._-]*","agent"' | cut -d'"' -f4 | cut -d: -f2-`;

function wordsFor(argument: Argument | undefined): string[] {
  switch (argument?.name()) {
    case "agents":
      return AGENTS.map(({ name }) => name);
    case "shell":
      return SHELLS;
    case "duration":
      return ["15m", "1h", "off"];
    default:
      return argument?.argChoices ?? [];
  }
}

function describe(command: Command): Completable {
  const [argument] = command.registeredArguments;
  return {
    name: command.name(),
    summary: command.description(),
    flags: [...command.options.flatMap(({ long }) => long ?? []), "--help"],
    words: wordsFor(argument),
    takesSession: argument?.name() === "session",
  };
}

function cases(commands: Completable[], assign: (words: string) => string): string {
  const wordsOf = ({ flags, words, takesSession }: Completable): string =>
    [...words, ...flags, ...(takesSession ? ["$(_beckon_sessions)"] : [])].join(" ");
  return commands.map((command) => `    ${command.name}) ${assign(wordsOf(command))} ;;`).join("\n");
}

const SCRIPTS: Record<string, (commands: Completable[]) => string> = {
  bash: (commands) => `_beckon_sessions() { ${SESSION_IDS}; }
_beckon() {
  local words="${commands.map(({ name }) => name).join(" ")}"
  [ "$COMP_CWORD" = 1 ] || case \${COMP_WORDS[1]} in
${cases(commands, (words) => `words="${words}"`)}
    *) words= ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}"))
}
complete -F _beckon beckon`,

  zsh: (commands) => `#compdef beckon
_beckon_sessions() { ${SESSION_IDS}; }
_beckon() {
  local -a names=(${commands.map(({ name, summary }) => shellWord(`${name}:${summary}`)).join(" ")})
  (( CURRENT == 2 )) && { _describe command names; return }
  case $words[2] in
${cases(commands, (words) => `compadd -- ${words}`)}
  esac
}
if [[ $funcstack[1] == _beckon ]]; then _beckon; else compdef _beckon beckon; fi`,

  fish: (commands) =>
    [
      `function __beckon_sessions; ${SESSION_IDS}; end`,
      "complete -c beckon -f",
      ...commands.flatMap(({ name, summary, flags, words, takesSession }) => {
        const inCommand = `complete -c beckon -n '__fish_seen_subcommand_from ${name}'`;
        return [
          `complete -c beckon -n __fish_use_subcommand -a ${name} -d ${shellWord(summary)}`,
          `${inCommand} ${flags.map((flag) => `-l ${flag.slice(2)}`).join(" ")}`,
          `${inCommand} -a '${takesSession ? "(__beckon_sessions)" : words.join(" ")}'`,
        ];
      }),
    ].join("\n"),
};

export function run(shell: string): void {
  const program = createProgram();
  const commands = program.createHelp().visibleCommands(program).map(describe);
  print(SCRIPTS[shell]?.(commands) ?? "");
}
