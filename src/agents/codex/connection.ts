import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Status } from "../../core/state/signal";
import { attempt } from "../../system/log";
import { VERSION } from "../../system/version";
import { afterWatchersRestart, type PathWatch, watchPath } from "../../system/watch-path";
import type { Report, Watcher } from "../agent";
import { type AdapterFact, parseRecord, stamped } from "../shared/facts";
import { AbsolutePath, Flag, Label, SessionId } from "../shared/schemas";
import { type RequestId, Rpc } from "./rpc";
import { Thread, ThreadStatus } from "./thread";

const Described = v.object({
  thread: v.object({
    id: SessionId,
    parentThreadId: Label,
    ephemeral: Flag,
    status: ThreadStatus,
    cwd: AbsolutePath,
    path: AbsolutePath,
    name: Label,
    model: Label,
    agentRole: Label,
  }),
});
const About = v.object({ threadId: v.string(), turnId: Label, status: v.optional(v.looseObject({ type: Label })) });
const Diagnostics = v.object({ process: v.object({ id: v.number() }) });
const Loaded = v.object({ data: v.array(v.string()) });

const STREAMS = [
  ...[
    "agentMessage/delta",
    "plan/delta",
    "commandExecution/outputDelta",
    "reasoning/summaryTextDelta",
    "reasoning/textDelta",
  ].map((name) => `item/${name}`),
  "turn/diff/updated",
];
const BY_URGENCY: Status[] = ["approval", "question", "busy", "idle"];

interface Known {
  thread: Thread;
  /** The session that it is, or whose subagent it is. */
  session: string;
}

interface Meeting {
  description?: unknown;
  /** It was there before this connection. */
  listed?: boolean;
}

/** The connection to one Codex daemon, which tells the state of its sessions and takes their answers. */
export class ServerConnection implements Watcher {
  readonly #folder: string;
  readonly #path: string;
  readonly #onReport: (pid: number, report: Report) => Promise<void>;
  readonly #watch: PathWatch;
  /** Null for those of the daemon's own, such as the one that writes a title. */
  readonly #threads = new Map<string, Known | null>();
  #rpc: Rpc | null = null;
  #pid = 0;
  /** Messages are read in order, although some have to ask the daemon first. */
  #queue = Promise.resolve();
  #stopped = false;
  readonly #stopListening = afterWatchersRestart(() => void this.sweep());

  constructor(folder: string, onReport: (pid: number, report: Report) => Promise<void>) {
    this.#folder = folder;
    this.#path = join(folder, "app-server-control/app-server-control.sock");
    this.#onReport = onReport;
    this.#watch = watchPath(this.#path, () => void this.sweep(), { pollUntil: folder });
  }

  async sweep(): Promise<void> {
    this.#watch.refresh();
    if (!this.#rpc && existsSync(this.#path)) await this.#enqueue(() => this.#connect());
  }

  check(): void {
    this.#watch.check();
  }

  stop(): void {
    this.#stopped = true;
    this.#stopListening();
    this.#watch.close();
    this.#rpc?.close();
  }

  #enqueue(work: () => unknown): Promise<void> {
    this.#queue = this.#queue.then(() => (this.#stopped ? undefined : attempt("follow Codex's daemon", work)));
    return this.#queue;
  }

  async #connect(): Promise<void> {
    if (this.#rpc) return;
    const rpc = await Rpc.connect(this.#path, {
      onMessage: (method, params, id) => this.#enqueue(() => this.#read(method, params, id)),
      onClose: () => void this.#enqueue(() => this.#forget()),
    });
    if (!rpc) return;
    this.#rpc = rpc;
    try {
      const capabilities = { experimentalApi: true, optOutNotificationMethods: STREAMS };
      await rpc.call("initialize", { clientInfo: { name: "beckon", version: VERSION }, capabilities });
      rpc.send({ method: "initialized" });
      this.#pid = v.parse(Diagnostics, await rpc.call("server/diagnostics", {})).process.id;
      for (const id of v.parse(Loaded, await rpc.call("thread/loaded/list", {})).data)
        await this.#meet(id, { listed: true });
    } catch (error) {
      rpc.close();
      throw error;
    }
  }

  /** Hooks and the rollout carry on alone. */
  async #forget(): Promise<void> {
    this.#rpc = null;
    for (const [id, known] of this.#threads)
      if (known?.session === id) await this.#report(id, [{ kind: "status", status: null }]);
    this.#threads.clear();
  }

  async #meet(id: string, { description, listed = false }: Meeting = {}): Promise<Known | null> {
    const rpc = this.#rpc;
    if (!rpc || this.#threads.has(id)) return this.#threads.get(id) ?? null;
    const about = parseRecord(
      Described,
      description ?? (await rpc.call("thread/read", { threadId: id }).catch(() => null)),
    )?.thread;
    const session = about?.parentThreadId ? (await this.#meet(about.parentThreadId, { listed }))?.session : id;
    const known = about && session && !about.ephemeral ? { thread: new Thread(id, rpc), session } : null;
    if (about) this.#threads.set(id, known);
    if (!about || !known) return null;
    known.thread.setStatus(about.status);
    const { cwd, path: transcript, name: title, model } = about;
    const details = { cwd, transcript, title, model, configFolder: this.#folder };
    const opened: AdapterFact[] = [
      { kind: "opened", replaces: false, duringTurn: true, unlessEnded: listed && known.thread.status === "idle" },
      { kind: "described", details },
    ];
    await this.#report(id, [...(session === id ? opened : []), ...this.#statusOf(id, known)]);
    return known;
  }

  async #read(method: string, params: unknown, request: RequestId | undefined): Promise<void> {
    const started = method === "thread/started" && parseRecord(Described, params)?.thread.id;
    if (started) return void (await this.#meet(started, { description: params }));
    const about = parseRecord(About, params);
    if (!about) return;
    const { threadId: id, turnId } = about;
    if (method === "thread/closed" || about.status?.type === "notLoaded") {
      const isSession = this.#threads.get(id)?.session === id;
      await this.#report(id, [
        isSession ? { kind: "exited", pid: null, reason: "its thread was closed" } : { kind: "subagent-stopped", id },
      ]);
      return void this.#threads.delete(id);
    }
    const known = await this.#meet(id);
    if (!known) return;
    const facts = known.thread.read(method, params, request);
    if (method === "thread/status/changed") facts.push(...this.#statusOf(id, known));
    if (facts.length > 0)
      await this.#report(id, known.session === id ? facts : facts.filter(({ kind }) => kind !== "described"), turnId);
  }

  /** A session waits if any of its subagents does. */
  #statusOf(id: string, { thread, session }: Known): AdapterFact[] {
    const family = [...this.#threads.values()].flatMap((known) =>
      known?.session === session ? known.thread.status : [],
    );
    const status: AdapterFact = {
      kind: "status",
      status: BY_URGENCY.find((wanted) => family.includes(wanted)) ?? "idle",
    };
    if (session === id) return [status];
    return [
      thread.status === "idle"
        ? { kind: "subagent-stopped", id, quietly: true }
        : { kind: "subagent-started", id, background: true },
      status,
    ];
  }

  async #report(id: string, facts: AdapterFact[], turn?: string): Promise<void> {
    const session = this.#threads.get(id)?.session;
    if (!session) return;
    const signals = stamped(facts, {
      source: "server",
      at: Date.now(),
      turn,
      subagent: session === id ? undefined : id,
    });
    await this.#onReport(this.#pid, {
      session,
      signals,
      transport: this.#rpc ? this.#threads.get(session)?.thread.transport : undefined,
    });
  }
}
