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
  /** Null while the daemon is away. */
  sessions: Session[] | null;
  limits: PlanLimit[];
  /** Past sessions, shown in place of the live ones. */
  past: SearchResult[] | null;
  /** By id, so that a list that reorders never moves it to another session. */
  selected: string | null;
  grouped: boolean;
  filter: string;
  preview: { session: string; screen: string; request: OpenRequest | null } | null;
  scroll: number;
  prompt: Prompt | null;
  help: boolean;
  message: string;
}

/** Each word's letters, in order, in one of a session's fields. */
function fits(session: Session, filter: string): boolean {
  const { project, title, branch, agent, state, group, host } = session;
  const fields = [project, title, branch, agent, state, group, host].map((field) => field?.toLowerCase() ?? "");
  const pollUntil = (word: string, field: string): boolean =>
    [...word].reduce((at, letter) => (at < 0 ? at : field.indexOf(letter, at) + 1 || -1), 0) >= 0;
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => fields.some((field) => pollUntil(word, field)));
}

export function groupOf({ group, project, pinned }: Session): string {
  return pinned ? "★ pinned" : (group ?? project);
}

/** A group stands where its most urgent session would. */
export function listed({ sessions, filter, grouped }: Model): Session[] {
  const found = (sessions ?? []).filter((session) => fits(session, filter));
  return grouped ? [...Map.groupBy(found, groupOf).values()].flat() : found;
}

export function idsOf(model: Model): string[] {
  return model.past?.map(({ session }) => session) ?? listed(model).map(({ id }) => id);
}

export function selectedOf(model: Model): Session | undefined {
  return model.past ? undefined : listed(model).find(({ id }) => id === model.selected);
}
