import { needingUser } from "../../core/model/session";
import type { SessionRecord } from "../../core/state/record";
import type { Ledger } from "../../store/ledger";

/** After this long, "next" means the most urgent again. */
const AGAIN_MS = 10_000;

/** Serves the "next" hotkey. A first press gives the most urgent session, and each quick repeat gives the next. */
export function createWaitingCycler(ledger: Ledger): () => SessionRecord | null {
  const visited = new Set<string>();
  let lastAt = 0;
  return () => {
    const waiting = needingUser(ledger.list());
    if (Date.now() - lastAt > AGAIN_MS || waiting.every(({ id }) => visited.has(id))) visited.clear();
    lastAt = Date.now();
    const next = waiting.find(({ id }) => !visited.has(id));
    if (next) visited.add(next.id);
    return next ? ledger.get(next.id) : null;
  };
}
