import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { agentNamed } from "../agents";
import type { ReplyTransport } from "../agents/agent";
import type { SessionRecord } from "../core/state/record";
import type { ProcessId } from "../core/state/signal";
import { unlessMissing } from "../system/errors";
import { attempt } from "../system/log";
import { sameProcess } from "./intake";

const FILE_SUFFIX = ".courier";

interface KeptTransport {
  process: ProcessId | null;
  variables: Record<string, string>;
}

/**
 * Keeps reply transports for the next daemon. Only a hook tells of them, and a resting session runs no hook.
 * A transport may hold a token, so each is kept in a private file that goes with its session, and not in the database.
 */
export class KeptTransports {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  keep({ id, process }: SessionRecord, variables: KeptTransport["variables"]): void {
    const kept: KeptTransport = { process, variables };
    void attempt("keep a session's inbox", () =>
      writeFileSync(this.#fileOf(id), JSON.stringify(kept), { mode: 0o600 }),
    );
  }

  forget(session: string): void {
    rmSync(this.#fileOf(session), { force: true });
  }

  /** Returns the transports of the sessions whose process is still the same, and deletes all the other files. */
  revive(sessions: SessionRecord[]): Map<string, ReplyTransport> {
    const transports = new Map<string, ReplyTransport>();
    const names = (unlessMissing(() => readdirSync(this.#folder)) ?? []).filter((name) => name.endsWith(FILE_SUFFIX));
    const unclaimed = new Set(names.map((name) => join(this.#folder, name)));
    for (const { id, agent, process } of sessions.filter(({ id }) => unclaimed.has(this.#fileOf(id)))) {
      void attempt("take up a session's inbox", () => {
        const kept: KeptTransport = JSON.parse(readFileSync(this.#fileOf(id), "utf8"));
        const transport = sameProcess(kept.process, process) && agentNamed(agent)?.transportFrom?.(kept.variables);
        if (!transport) return;
        transports.set(id, transport);
        unclaimed.delete(this.#fileOf(id));
      });
    }
    for (const file of unclaimed) rmSync(file, { force: true });
    return transports;
  }

  /** A session's id is the agent's own text, so it is not safe as a file name. */
  #fileOf(session: string): string {
    return join(this.#folder, Bun.hash(session).toString(36) + FILE_SUFFIX);
  }
}
