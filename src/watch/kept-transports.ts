import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { agentNamed } from "../agents";
import type { ReplyTransport } from "../agents/agent";
import type { SessionRecord } from "../core/state/record";
import type { ProcessId } from "../core/state/signal";
import { unlessMissing } from "../system/errors";
import { attempt } from "../system/log";
import { sameProcess } from "./intake";

const ENDING = ".courier";

interface Kept {
  process: ProcessId | null;
  variables: Record<string, string>;
}

/**
 * Keeps for the next daemon the couriers that only a hook can tell of, since a resting session runs none.
 * They may hold a token, so each is a private file that goes with its session, and none is in the database.
 */
export class KeptTransports {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  keep({ id, process }: SessionRecord, variables: Kept["variables"]): void {
    const kept: Kept = { process, variables };
    void attempt("keep a session's inbox", () =>
      writeFileSync(this.#fileOf(id), JSON.stringify(kept), { mode: 0o600 }),
    );
  }

  forget(session: string): void {
    rmSync(this.#fileOf(session), { force: true });
  }

  /** Those of these sessions whose process is still the same. All other files go. */
  revive(sessions: SessionRecord[]): Map<string, ReplyTransport> {
    const transports = new Map<string, ReplyTransport>();
    const names = (unlessMissing(() => readdirSync(this.#folder)) ?? []).filter((name) => name.endsWith(ENDING));
    const unclaimed = new Set(names.map((name) => join(this.#folder, name)));
    for (const { id, agent, process } of sessions.filter(({ id }) => unclaimed.has(this.#fileOf(id)))) {
      void attempt("take up a session's inbox", () => {
        const kept: Kept = JSON.parse(readFileSync(this.#fileOf(id), "utf8"));
        const transport = sameProcess(kept.process, process) && agentNamed(agent)?.transportFrom?.(kept.variables);
        if (!transport) return;
        transports.set(id, transport);
        unclaimed.delete(this.#fileOf(id));
      });
    }
    for (const file of unclaimed) rmSync(file, { force: true });
    return transports;
  }

  /** An id is the agent's own text, and no name for a file. */
  #fileOf(session: string): string {
    return join(this.#folder, Bun.hash(session).toString(36) + ENDING);
  }
}
