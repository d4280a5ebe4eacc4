import type { Focused } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import type { Ledger } from "../store/ledger";

/** Whether a focus put the session before the user. A raised app may show any window, and a hint says that it fell short. */
export function arrived({ precision, hint }: Pick<Focused, "precision" | "hint">): boolean {
  return hint === null && precision !== "app" && precision !== "none";
}

/** Marks the reply that `session` held as seen. A newer one that came meanwhile stays unseen. */
export function markSeen(ledger: Ledger, session: SessionRecord): void {
  if (session.state === "done" && ledger.get(session.id)?.wait === session.wait) {
    ledger.apply(session.id, [{ kind: "seen", source: "user", at: Date.now() }]);
  }
}
