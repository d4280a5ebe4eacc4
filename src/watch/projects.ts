import type { Ledger } from "../store/ledger";
import { attempt } from "../system/log";
import { describeProject } from "../system/project";

/** Keeps each session's project and branch current: a folder is read when it is new, and around each turn. */
export function followProjects(ledger: Ledger): () => void {
  const beingRead = new Set<string>();
  /** These folders were asked for again while they were being read. */
  const toReadAgain = new Set<string>();
  let stopped = false;

  async function read(cwd: string): Promise<void> {
    const { project, branch } = await describeProject(cwd, null);
    if (stopped) return;
    for (const { id, details, mirror } of ledger.live()) {
      const differs = details.project !== project || (branch !== undefined && details.branch !== branch);
      if (details.cwd === cwd && differs && !mirror) ledger.describe(id, { project, branch }, "daemon");
    }
  }

  async function refresh(cwd: string): Promise<void> {
    if (beingRead.has(cwd)) {
      toReadAgain.add(cwd);
      return;
    }
    beingRead.add(cwd);
    do {
      toReadAgain.delete(cwd);
      await attempt("name a project", () => read(cwd));
    } while (toReadAgain.has(cwd) && !stopped);
    beingRead.delete(cwd);
  }

  ledger.onChange((before, { details, turn, mirror, state }) => {
    const turnMoved = before?.turn?.startedAt !== turn?.startedAt || Boolean(before?.turn?.end) !== Boolean(turn?.end);
    const due = turnMoved || before?.details.cwd !== details.cwd;
    if (due && details.cwd && !mirror && state !== "ended") void refresh(details.cwd);
  });
  return () => {
    stopped = true;
  };
}
