import type { Database } from "bun:sqlite";
import type { ActionContext } from "../actions/context";
import type { AdapterSignal, Responder } from "../agents/agent";
import type { BannerDisplay } from "../alerts/desktop/banners";
import type { NotifierChain } from "../alerts/desktop/notifier-chain";
import { PRACTICE_AGENT, type Practice } from "../core/model/desk";
import { forgetPractice } from "../store/erase";
import { attempt } from "../system/log";

const COMMAND = 'echo "Hello from Beckon"';
const TITLE = "A practice request: nothing will run";
const NOTE = "This is practice. No agent is asking, and nothing runs whichever you choose.";

const EXPIRY_MS = 600_000;
/** Whoever follows the events gets this long to read of the end, before the session's traces are deleted. */
const LINGER_MS = 2_000;

export interface PracticeDeps {
  database: Database;
  actionContext: Pick<ActionContext, "ledger" | "responders">;
  /** Shows a place of the page on this computer, such as `request=ID`. */
  showPlace(place: string): Promise<unknown>;
  expiryMs?: number;
}

/**
 * Plays the part of an agent that asks for one approval. The request takes the same way as a real one, through the
 * ledger, the alerter and a notifier, so it proves that they work.
 */
export class PracticeRequests {
  readonly #deps: PracticeDeps;
  #latest: Omit<Practice, "request"> | null = null;
  #expiry: Timer | undefined;
  #linger: Timer | undefined;

  constructor(deps: PracticeDeps) {
    this.#deps = deps;
  }

  /** Returns how the latest practice request has gone, or null if there has been none since the daemon started. */
  current(): Practice | null {
    const latest = this.#latest;
    return latest && { ...latest, request: this.#requestOf(latest.session) };
  }

  /** A request that is still open makes way for the new one, which gets an alert of its own. */
  start(): void {
    const { ledger, responders } = this.#deps.actionContext;
    this.#end("replaced by another");
    const id = `${PRACTICE_AGENT}:${crypto.randomUUID().slice(0, 8)}`;
    const practice: Omit<Practice, "request"> = { session: id, notified: false, clicked: false, decision: null };
    const responder: Responder = {
      carriesReason: true,
      detail: () => ({ subject: { kind: "command", command: COMMAND }, notes: [NOTE], always: [] }),
      deliver: async ({ decision }) => {
        practice.decision = decision;
        this.#end("answered");
        return true;
      },
    };
    responders.adopt(id, askingSignals(responder), (signals) => ledger.apply(id, signals));
    this.#latest = practice;
    const expire = (): Promise<void> => attempt("end the practice request", () => this.#end("nobody answered"));
    this.#expiry = setTimeout(expire, this.#deps.expiryMs ?? EXPIRY_MS);
  }

  /**
   * Returns the display for the alerter to use. It notes what becomes of the practice request's banner, and a click on
   * that opens the request, since there is no terminal to go to.
   */
  watching(notifiers: NotifierChain): BannerDisplay {
    return {
      get problem() {
        return notifiers.problem;
      },
      withdraw: (id) => notifiers.withdraw(id),
      show: (banner, onPress, onLost) => {
        const practice = this.#latest;
        if (!practice || !banner.sessions.includes(practice.session)) return notifiers.show(banner, onPress, onLost);
        notifiers.show(
          banner,
          (button, text) => {
            practice.notified = true;
            practice.clicked = true;
            const request = banner.sessions[0] === practice.session && this.#requestOf(practice.session);
            if (button || !request) return onPress(button, text);
            void attempt("open the request", () => this.#deps.showPlace(`request=${encodeURIComponent(request)}`));
          },
          (reason) => {
            practice.notified = false;
            onLost?.(reason);
          },
          () => {
            practice.notified = true;
          },
        );
      },
    };
  }

  stop(): void {
    this.#end("Beckon stopped");
    clearTimeout(this.#linger);
    forgetPractice(this.#deps.database);
  }

  #requestOf(id: string): string | null {
    const { ledger } = this.#deps.actionContext;
    const session = ledger.get(id);
    return (session && ledger.present(session).request?.id) ?? null;
  }

  #end(reason: string): void {
    const { database, actionContext } = this.#deps;
    const id = this.#latest?.session;
    clearTimeout(this.#expiry);
    if (!id || actionContext.ledger.get(id)?.endedAt !== null) return;
    actionContext.ledger.apply(id, [{ kind: "exited", pid: null, reason, source: "daemon", at: Date.now() }]);
    clearTimeout(this.#linger);
    const forget = (): void => forgetPractice(database, { keepLive: true });
    this.#linger = setTimeout(() => attempt("forget the practice request", forget), LINGER_MS);
  }
}

function askingSignals(responder: Responder): AdapterSignal[] {
  const origin = { source: "daemon", at: Date.now() } as const;
  const call = { id: "practice", key: "practice", tool: "Bash", summary: COMMAND, complete: true };
  return [
    { kind: "described", details: { practice: true, project: "Practice", title: TITLE }, ...origin },
    { kind: "turn-started", prompt: null, ...origin },
    { kind: "asked", call: { ...call, kind: "approval", alwaysAsks: false, shell: false }, responder, ...origin },
  ];
}
