import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";

const NAME_LENGTH = 80;

export function asName(text: string): string {
  return oneLine(text, NAME_LENGTH);
}

/** An empty name gives the session its own title back. */
export function rename(ledger: Ledger, id: string, name: string): void {
  ledger.describe(id, { alias: asName(name) }, "user");
}

export function setPinned(ledger: Ledger, id: string, pinned: boolean): void {
  ledger.describe(id, { pinned }, "user");
}

/** An empty name takes the session out of its group. */
export function setGroup(ledger: Ledger, id: string, name: string): void {
  ledger.describe(id, { group: asName(name) }, "user");
}
