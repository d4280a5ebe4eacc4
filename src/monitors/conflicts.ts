import type { Conflict } from "../core/model/session";
import type { Ledger } from "../store/ledger";
import { attempt } from "../system/log";

const MOST_MARKED = 20;

/** Marks live sessions that have edited the same file, for as long as both live. */
export function markConflicts(ledger: Ledger): void {
  function mark(): void {
    const live = ledger.live().filter(({ edited, details }) => edited.length > 0 || details.conflicts?.length);
    const editors = Map.groupBy(
      live.flatMap(({ id, edited }) => edited.map((path) => ({ session: id, path }))),
      ({ path }) => path,
    );
    for (const { id, edited, details } of live) {
      const conflicts: Conflict[] = edited
        .flatMap((path) => editors.get(path)?.filter(({ session }) => session !== id) ?? [])
        .slice(0, MOST_MARKED);
      if (Bun.deepEquals(conflicts, details.conflicts ?? [])) continue;
      ledger.describe(id, { conflicts }, "daemon");
    }
  }

  ledger.onChange((before, after) => {
    const editorEnded = after.state === "ended" && before?.state !== "ended" && after.edited.length > 0;
    const hasNewEdit = after.edited.at(-1) !== before?.edited.at(-1);
    if (editorEnded || hasNewEdit) queueMicrotask(() => void attempt("look for conflicts", mark));
  });
  mark();
}
