import type { Silence } from "../core/state/alerts";
import type { Ledger } from "../store/ledger";

export function setMuted(ledger: Ledger, list: "sessions" | "projects", name: string, muted: boolean): Silence {
  const silence = ledger.silence.get();
  const others = silence[list].filter((entry) => entry !== name);
  return save(ledger, { ...silence, [list]: muted ? [...others, name] : others });
}

/** Zero seconds ends a snooze. */
export function snooze(ledger: Ledger, seconds: number): Silence {
  return save(ledger, { ...ledger.silence.get(), snoozedUntil: seconds > 0 ? Date.now() + seconds * 1000 : null });
}

function save(ledger: Ledger, silence: Silence): Silence {
  ledger.silence.set(silence);
  return silence;
}
