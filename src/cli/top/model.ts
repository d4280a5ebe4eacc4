import type { SearchResult } from "../../core/model/history";
import type { OpenRequest } from "../../core/model/replies";
import type { Session } from "../../core/model/session";
import type { PlanLimit } from "../../core/model/usage";

export interface Prompt {
  label: string;
  text: string;
  submit(text: string): unknown;
  onType?(text: string): void;
}

/** All that the dashboard shows. */
export interface Model {
  /** The list is null while the daemon is not running. */
  sessions: Session[] | null;
  limits: PlanLimit[];
  /** Past sessions, shown in place of the live ones. */
  past: SearchResult[] | null;
  /** The selection is an id, so that a list that reorders never moves it to another session. */
  selected: string | null;
  grouped: boolean;
  filter: string;
  preview: { session: string; screen: string; request: OpenRequest | null } | null;
  scroll: number;
  prompt: Prompt | null;
  help: boolean;
  message: string;
}

/** Whether `text` has all the letters of `word` in order, with or without others between them. */
function hasSubsequence(text: string, word: string): boolean {
  let from = 0;
  for (const letter of word) {
    const found = text.indexOf(letter, from);
    if (found < 0) return false;
    from = found + 1;
  }
  return true;
}

/** A session matches if each word of the filter is a subsequence of one of its fields. */
function matchesFilter(session: Session, filter: string): boolean {
  const { project, title, branch, agent, state, group, host } = session;
  const fields = [project, title, branch, agent, state, group, host].map((field) => field?.toLowerCase() ?? "");
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => fields.some((field) => hasSubsequence(field, word)));
}

export function groupOf({ group, project, pinned }: Session): string {
  return pinned ? "★ pinned" : (group ?? project);
}

/** Returns the live sessions in the order shown. A group stands where its most urgent session would. */
export function listed({ sessions, filter, grouped }: Model): Session[] {
  const found = (sessions ?? []).filter((session) => matchesFilter(session, filter));
  return grouped ? [...Map.groupBy(found, groupOf).values()].flat() : found;
}

export function idsOf(model: Model): string[] {
  return model.past?.map(({ session }) => session) ?? listed(model).map(({ id }) => id);
}

export function selectedOf(model: Model): Session | undefined {
  return model.past ? undefined : listed(model).find(({ id }) => id === model.selected);
}
