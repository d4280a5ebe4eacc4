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

const UNWANTED_STREAMS = [
  "item/agentMessage/delta",
  "item/plan/delta",
  "item/commandExecution/outputDelta",
  "item/reasoning/summaryTextDelta",
  "item/reasoning/textDelta",
  "turn/diff/updated",
];
const BY_URGENCY: Status[] = ["approval", "question", "busy", "idle"];

interface KnownThread {
  thread: Thread;
  /** The thread's own id, or for a subagent the id of the session that it works for. */
  session: string;
}

interface Discovery {
  /** The daemon's description of the thread, if one came with the event. */
  description?: unknown;
  /** The thread was already loaded when Beckon connected. */
  listed?: boolean;
}

/** The connection to one Codex daemon, which tells the state of its sessions and takes their answers. */
export class ServerConnection implements Watcher {
  readonly #folder: string;
  readonly #path: string;
  readonly #onReport: (pid: number, report: Report) => Promise<void>;
  readonly #watch: PathWatch;
  /** A thread that the daemon runs for itself, such as the one that writes a title, maps to null. */
  readonly #threads = new Map<string, KnownThread | null>();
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
    this.#watch = watchPath(this.#path, () => void this.sweep(), { highestFolder: folder });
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
      onClose: () => void this.#enqueue(() => this.#onClosed()),
    });
    if (!rpc) return;
    this.#rpc = rpc;
    try {
      const capabilities = { experimentalApi: true, optOutNotificationMethods: UNWANTED_STREAMS };
      await rpc.call("initialize", { clientInfo: { name: "beckon", version: VERSION }, capabilities });
      rpc.send({ method: "initialized" });
      this.#pid = v.parse(Diagnostics, await rpc.call("server/diagnostics", {})).process.id;
      for (const id of v.parse(Loaded, await rpc.call("thread/loaded/list", {})).data)
        await this.#discover(id, { listed: true });
    } catch (error) {
      rpc.close();
      throw error;
    }
  }

  /** Clears the status of every session when the connection closes. Hooks and the rollout then carry on alone. */
  async #onClosed(): Promise<void> {
    this.#rpc = null;
    for (const [id, known] of this.#threads)
      if (known?.session === id) await this.#report(id, [{ kind: "status", status: null }]);
    this.#threads.clear();
  }

  /** Returns a thread, and reports it if it is new. Returns null for one that is not part of a user's session. */
  async #discover(id: string, { description, listed = false }: Discovery = {}): Promise<KnownThread | null> {
    const rpc = this.#rpc;
    if (!rpc || this.#threads.has(id)) return this.#threads.get(id) ?? null;
    const about = parseRecord(
      Described,
      description ?? (await rpc.call("thread/read", { threadId: id }).catch(() => null)),
    )?.thread;
    const session = about?.parentThreadId ? (await this.#discover(about.parentThreadId, { listed }))?.session : id;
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
    if (started) {
      await this.#discover(started, { description: params });
      return;
    }
    const about = parseRecord(About, params);
    if (!about) return;
    const { threadId: id, turnId } = about;
    if (method === "thread/closed" || about.status?.type === "notLoaded") {
      const isSession = this.#threads.get(id)?.session === id;
      await this.#report(id, [
        isSession ? { kind: "exited", pid: null, reason: "its thread was closed" } : { kind: "subagent-stopped", id },
      ]);
      this.#threads.delete(id);
      return;
    }
    const known = await this.#discover(id);
    if (!known) return;
    const facts = known.thread.read(method, params, request);
    if (method === "thread/status/changed") facts.push(...this.#statusOf(id, known));
    if (facts.length > 0)
      await this.#report(id, known.session === id ? facts : facts.filter(({ kind }) => kind !== "described"), turnId);
  }

  /** A session waits if any of its subagents does. */
  #statusOf(id: string, { thread, session }: KnownThread): AdapterFact[] {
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
