// The commands that the installer and a bare `beckon` suggest.

export type Step = readonly [command: string, purpose: string];

export const STEPS = {
  welcome: ["welcome", "see Beckon work, with a practice request"],
  pair: ["pair", "get alerts on your phone"],
  open: ["open", "open the page in your browser"],
  top: ["top", "watch and answer every session in this terminal"],
  doctor: ["doctor", "check the set-up"],
  start: ["start", "start Beckon"],
  restart: ["restart", "start Beckon afresh"],
  setup: ["setup", "add Beckon's hooks to your agents"],
  demo: ["demo", "see sample sessions"],
  focus: ["focus", "go to the session that needs you most"],
  history: ["history", "list past sessions"],
  help: ["--help", "list every command"],
} satisfies Record<string, Step>;

/** `program` is how the user runs Beckon, which is a path until it is on their PATH. */
export function stepList(steps: Step[], program = "beckon"): string {
  const width = Math.max(...steps.map(([command]) => command.length));
  const lines = steps.map(([command, purpose]) => `${program} ${command.padEnd(width)}  # ${purpose}`);
  return `Try:   ${lines.join("\n       ")}`;
}
