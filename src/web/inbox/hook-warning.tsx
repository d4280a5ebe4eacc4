import type { JSX } from "preact";
import type { HookProblem } from "../../core/model/replies";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { usePage } from "../context";

/** With hooks missing, a quiet list may be a wrong one, so this stands above it. */
export function HookWarning({ problems }: { problems: HookProblem[] }): JSX.Element | null {
  const { controls, online, attempt, tell } = usePage();
  if (problems.length === 0) return null;
  const repairable = problems.some((problem) => problem.repairable);
  const repair = async (): Promise<void> => {
    if (await attempt(() => call("/hooks/repair", {}))) tell("The hooks are back. A running agent may need a restart.");
  };
  return (
    <div class="warning hook-warning" role="alert">
      <b>Hooks need attention</b>
      {problems.map(({ text }) => (
        <p key={text}>{oneLine(text)}</p>
      ))}
      {repairable && controls && (
        <button type="button" disabled={!online} onClick={repair}>
          Repair hooks
        </button>
      )}
      {repairable && !controls && (
        <p>
          Run <code>beckon setup --repair</code> on your computer.
        </p>
      )}
    </div>
  );
}
