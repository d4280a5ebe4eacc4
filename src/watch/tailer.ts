import { agentNamed } from "../agents";
import type { AdapterSignal } from "../agents/agent";
import { agentOf } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import type { Ledger } from "../store/ledger";
import type { TranscriptCursors } from "../store/transcript-cursors";
import { coalesced } from "../system/coalesce";
import { attempt, log } from "../system/log";
import { tilde } from "../system/paths";
import { type PathWatch, watchPath } from "../system/watch-path";
import { admit, withProject } from "./intake";
import { JsonlReader } from "./jsonl";
import { lasting } from "./kept-requests";
import type { Responders } from "./responders";

/** However long the backlog, only this many of its last signals can bear on the present state. */
const SIGNALS_KEPT = 2_000;

/** After this many good records, a bad line no longer bears on the state. */
const RECORDS_TO_RECOVER = 20;

interface Tail {
  id: string;
  path: string;
  reader: JsonlReader;
  watch: PathWatch;
  read(): Promise<void>;
  /** The session rests, and the file watcher reports whatever its agent appends, so `check` can skip this tail. */
  isQuiet: boolean;
  fault: string | null;
  recordsSinceFault: number;
}

/** Follows the transcript of each live session, and no other file. */
export class Tailer {
  readonly #ledger: Ledger;
  readonly #cursors: TranscriptCursors;
  readonly #responders: Responders;
  readonly #heldFolder: string;
  readonly #tails = new Map<string, Tail>();
  faultyLines = 0;
  skippedRecords = 0;

  constructor(ledger: Ledger, cursors: TranscriptCursors, responders: Responders, heldFolder: string) {
    this.#responders = responders;
    this.#heldFolder = heldFolder;
    this.#ledger = ledger;
    this.#cursors = cursors;
  }

  async start(): Promise<void> {
    this.#ledger.onChange((before, after) => {
      this.#follow(after);
      // The last rows can change what an end means, and macOS reports no append before its alert is due.
      if (after.turn?.end && !before?.turn?.end) queueMicrotask(() => void this.#tails.get(after.id)?.read());
    });
    for (const session of this.#ledger.live()) this.#follow(session);
    await this.sweep();
  }

  async sweep(): Promise<void> {
    for (const tail of this.#tails.values()) tail.watch.refresh();
    await Promise.all([...this.#tails.values()].map(({ read }) => read()));
  }

  check(): void {
    for (const tail of this.#tails.values()) if (!tail.isQuiet) tail.watch.check();
  }

  problems(): string[] {
    return [...this.#tails.values()].flatMap((tail) =>
      tail.recordsSinceFault < RECORDS_TO_RECOVER ? (tail.fault ?? []) : [],
    );
  }

  stop(): void {
    for (const tail of this.#tails.values()) tail.watch.close();
    this.#tails.clear();
  }

  #follow({ id, agent, state, details }: SessionRecord): void {
    const path = state === "ended" ? undefined : details.transcript;
    const current = this.#tails.get(id);
    const isQuiet = (state === "done" || state === "idle") && Boolean(agentNamed(agent)?.closesTranscript);
    if (current) current.isQuiet = isQuiet;
    if (current?.path === path) return;
    current?.watch.close();
    this.#tails.delete(id);
    if (!path) return;
    const read = coalesced(() => attempt(`read ${path}`, () => this.#catchUp(tail)));
    const highestFolder = details.configFolder ?? agentNamed(agent)?.configFolder(process.env);
    const tail: Tail = {
      id,
      path,
      reader: new JsonlReader(path, this.#cursors.get(id)),
      watch: watchPath(path, read, { highestFolder, heldOpen: true }),
      read,
      isQuiet,
      fault: null,
      recordsSinceFault: 0,
    };
    this.#tails.set(id, tail);
    void read();
  }

  /** All that is new becomes one change, so that a long backlog shows only where it ends. */
  async #catchUp(tail: Tail): Promise<void> {
    const { id, reader } = tail;
    const agent = agentNamed(agentOf(id));
    const start = reader.cursor;
    const signals: AdapterSignal[] = [];
    try {
      await reader.read({
        record: (record) => {
          tail.recordsSinceFault += 1;
          const fromRecord = agent?.readTranscript?.(record, Date.now()) ?? [];
          if (fromRecord.length === 0) this.skippedRecords += 1;
          for (const signal of fromRecord) {
            if (signal.responder) signal.responder = lasting(signal.responder, this.#heldFolder, { record });
          }
          signals.push(...fromRecord);
        },
        fault: (reason) => {
          this.faultyLines += 1;
          tail.fault = `In ${tilde(tail.path)} ${reason}, so the state of ${id} may lag.`;
          tail.recordsSinceFault = 0;
          log(tail.fault);
        },
      });
      if (reader.cursor === start || this.#tails.get(id) !== tail) return;
      const adapterSignals = await withProject(this.#ledger, id, recent(signals));
      if (this.#tails.get(id) !== tail) return;
      this.#responders.adopt(id, adapterSignals, (adopted) =>
        admit(this.#ledger, id, adopted, () => this.#cursors.set(id, reader.cursor)),
      );
    } catch (error) {
      // Nothing was stored, so the next read must begin at the same place.
      tail.reader = new JsonlReader(tail.path, start);
      throw error;
    }
  }
}

/** Drops old turns, but not what they said of the session: its title, and what it left running. */
function recent(signals: AdapterSignal[]): AdapterSignal[] {
  const cut = signals.length - SIGNALS_KEPT;
  return signals.filter(({ kind }, index) => index >= cut || kind === "described" || kind.startsWith("subagent"));
}
