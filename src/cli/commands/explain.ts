import type { Explanation } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { oneLine, shortDuration } from "../../core/text";
import { Client } from "../client";
import { clockTime, currentScreen, type JsonOption, paint, print, printJson, stateLabel } from "../output";

export async function run(query: string, options: JsonOption): Promise<void> {
  const explanation = await new Client().get<Explanation>(sessionRoute(query, "explain"));
  if (options.json) return printJson(explanation);

  const screen = currentScreen();
  const { session, evidence, steps } = explanation;
  const age = shortDuration(Date.now() - Date.parse(session.since));
  print(`${session.id}\n${oneLine(session.project)}: ${oneLine(session.title)}`);
  print(`${stateLabel(session.state, screen).trimEnd()} since ${clockTime(session.since)}, ${age} ago.`);

  print("\nEvidence now");
  for (const [name, value] of Object.entries(evidence)) print(`  ${name.padEnd(12)}${oneLine(value, 200)}`);

  print("\nHow it got here, in the order that Beckon heard");
  steps.forEach((step, index) => {
    const state = step.state === steps[index - 1]?.state ? " ".repeat(10) : stateLabel(step.state, screen);
    const lead = `  ${clockTime(step.time)}  ${state}  ${paint(step.source.padEnd(10), "dim", screen)}  `;
    const indent = Bun.stringWidth(lead);
    const lines = Bun.wrapAnsi(oneLine(step.evidence), Math.max(20, screen.columns - indent), { hard: true });
    print(lead + (process.stdout.isTTY ? lines.replaceAll("\n", `\n${" ".repeat(indent)}`) : oneLine(step.evidence)));
  });
}
