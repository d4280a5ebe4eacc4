import type { HostInfo } from "../core/model/hosts";
import { oneLine } from "../core/text";
import { Failure, messageOf, receivedFailure } from "../system/errors";
import { linesOf } from "../system/lines";
import { withLocalNetworkAdvice } from "../system/local-network";
import { log } from "../system/log";
import { findProgram } from "../system/run";
import { agentsToTry, whyNoKey } from "./key-agents";
import { type Feed, parseRelayMessage, type RelayMessage } from "./protocol";
import { beckonOver } from "./ssh";
import { keyRefusal, type SshEnd, unroutableHost, whyBeckonFailed } from "./ssh-failure";

/** A relay sends a message every 10 seconds, so this much silence means that the connection is dead. */
const SILENT_MS = 25_000;
const REPLY_MS = 75_000;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 30_000;
/** This much of standard error leaves room for what login scripts print, after which the command's own errors come. */
const ERROR_BYTES = 64_000;

type CallResult = Extract<RelayMessage, { id: number }>;

export interface HostConnectionDeps {
  name: string;
  destination: string;
  cursor(): number | null;
  /** The sockets of ssh agents that may hold the host's key, the likeliest first. */
  agentSockets(): string[];
  onFeed(feed: Feed, first: boolean): void;
  onConnected(agentSocket: string | undefined): void;
  onLost(): void;
}

/** One ssh connection, which is made again whenever it ends. This machine sends commands to the host, and never the reverse. */
export class HostConnection {
  status: HostInfo["status"] = "connecting";
  problem: string | null = null;
  version: string | null = null;
  /** The last try ended because the host took no key. */
  lacksKey = false;
  readonly #deps: HostConnectionDeps;
  readonly #pendingCalls = new Map<number, (line: CallResult) => void>();
  #child: Bun.Subprocess<"pipe", "pipe", "pipe"> | undefined;
  #tried = Promise.withResolvers<void>();
  #pause: PromiseWithResolvers<void> | null = null;
  #lastCallId = 0;
  #stopped = false;

  constructor(deps: HostConnectionDeps) {
    this.#deps = deps;
    void this.#keepUp();
  }

  async call<Reply>(route: string, body?: object): Promise<Reply> {
    const { name } = this.#deps;
    if (this.status !== "connected")
      throw new Failure("unreachable", `${name} cannot be reached, so nothing was done.`);
    const id = ++this.#lastCallId;
    const { promise, resolve } = Promise.withResolvers<CallResult>();
    this.#pendingCalls.set(id, resolve);
    const timer = setTimeout(resolve, REPLY_MS, { id });
    this.#write({ id, route, body });
    const { reply, error } = await promise;
    clearTimeout(timer);
    this.#pendingCalls.delete(id);
    if (error) throw receivedFailure(error.code, `${name}: ${error.message}`);
    if (typeof reply !== "object" || !reply)
      throw new Failure("unconfirmed", `${name} did not answer, so this may not have arrived.`);
    return reply as Reply;
  }

  /** Settles when the try that is under way has ended either way. */
  tried(): Promise<void> {
    return this.#tried.promise;
  }

  /** Tries again at once, unless a try that is under way gets through. */
  async retry(): Promise<void> {
    await this.tried();
    if (this.#pause) {
      this.#tried = Promise.withResolvers();
      this.#pause.resolve();
      this.#pause = null;
    }
    await this.tried();
  }

  stop(): void {
    this.#stopped = true;
    this.#child?.kill();
    this.#pause = null;
    this.#markUnreachable();
  }

  /** Nothing more will come over this connection, so nobody is left waiting for it. */
  #markUnreachable(): void {
    this.status = "unreachable";
    for (const [id, resolve] of this.#pendingCalls) resolve({ id });
    this.#tried.resolve();
  }

  #write(message: object): void {
    const stdin = this.#child?.stdin;
    // A broken pipe shows as the connection's end.
    Promise.try(() => Promise.all([stdin?.write(`${JSON.stringify(message)}\n`), stdin?.flush()])).catch(() => {});
  }

  async #keepUp(): Promise<void> {
    for (let delay = FIRST_RETRY_MS; !this.#stopped; delay = Math.min(2 * delay, LAST_RETRY_MS)) {
      const began = Date.now();
      this.problem = oneLine(await this.#tryAgents().catch(messageOf), 500);
      if (this.#stopped) return;
      if (Date.now() - began > LAST_RETRY_MS || this.status === "connected") delay = FIRST_RETRY_MS;
      if (this.status !== "unreachable") log(`${this.#deps.name} is unreachable: ${this.problem}`);
      this.#markUnreachable();
      this.#deps.onLost();
      await this.#rest(delay);
    }
  }

  async #rest(delay: number): Promise<void> {
    const pause = Promise.withResolvers<void>();
    this.#pause = pause;
    await Promise.race([pause.promise, Bun.sleep(delay)]);
    // A retry that cut the pause short has begun the next try itself.
    if (this.#pause) this.#tried = Promise.withResolvers();
    this.#pause = null;
  }

  /** Runs the relay with each ssh agent in turn until one has a key, and returns why the connection ended. */
  async #tryAgents(): Promise<string> {
    const known = this.#deps.agentSockets();
    let refusal: string | null = null;
    for (const socket of agentsToTry(known)) {
      const end = await this.#runRelay(socket);
      refusal = keyRefusal(end);
      this.lacksKey = refusal !== null;
      if (refusal && !this.#stopped) continue;
      const problem = whyBeckonFailed(end);
      const host = unroutableHost(problem);
      return host ? withLocalNetworkAdvice(problem, host) : problem;
    }
    return `${refusal} ${whyNoKey(known)}`;
  }

  async #runRelay(agentSocket: string | undefined): Promise<SshEnd> {
    const [, ...args] = beckonOver(this.#deps.destination, "relay");
    const child = Bun.spawn([findProgram("ssh") ?? "ssh", ...args], {
      env: { ...process.env, SSH_AUTH_SOCK: agentSocket },
      stdin: "pipe",
      stdout: "pipe",
      stderr: "pipe",
    });
    this.#child = child;
    let errors = "";
    const complaints = (async () => {
      for await (const chunk of child.stderr) errors = (errors + Buffer.from(chunk)).slice(-ERROR_BYTES);
    })();
    const watchdog = setTimeout(() => child.kill("SIGKILL"), SILENT_MS);
    try {
      this.#write({ follow: this.#deps.cursor() });
      for await (const text of linesOf(child.stdout)) {
        const line = this.#stopped ? null : parseRelayMessage(text);
        if (!line) continue;
        watchdog.refresh();
        this.#take(line, agentSocket);
      }
      await Promise.race([Promise.all([child.exited, complaints]), Bun.sleep(1_000)]);
      return { code: child.exitCode, stderr: errors };
    } finally {
      clearTimeout(watchdog);
      child.kill("SIGKILL");
    }
  }

  #take(line: RelayMessage, agentSocket: string | undefined): void {
    if ("id" in line) {
      this.#pendingCalls.get(line.id)?.(line);
      return;
    }
    const first = this.status !== "connected";
    if (first && line.feed.full === false)
      throw new Error(
        "Its full list of sessions did not arrive. Check that its login scripts leave a command's output alone.",
      );
    this.#deps.onFeed(line.feed, first);
    this.status = "connected";
    this.problem = null;
    this.lacksKey = false;
    this.version = line.feed.version;
    if (first) this.#deps.onConnected(agentSocket);
    this.#tried.resolve();
  }
}
