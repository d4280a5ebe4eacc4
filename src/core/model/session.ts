// The model is the data that the daemon, the command line and the page share, with a few pure helpers for each shape.
// This file has the central shape, `Session`, and its states. answer.ts has what a request asks and how it is answered,
// and replies.ts the bodies of the API's replies. Most other files are named after the feature whose shapes they hold.
import { plainText } from "../display/plain-text";
import { byCode, folded } from "../text";
import type { ContextUse, Spend } from "./usage";

/** Every state, in attention order. */
export const STATES = ["approval", "question", "error", "done", "working", "idle", "unreachable", "ended"] as const;
export type State = (typeof STATES)[number];

/** The states that a program can report. `unreachable` is only for a session whose host is lost. */
export const OWN_STATES: State[] = STATES.filter((state) => state !== "unreachable");

/** The states in which a session waits for its user. */
export type WaitState = "approval" | "question" | "error" | "done";
export type RequestKind = "approval" | "question";
export type Ability = "focus" | "answer" | "send" | "interrupt";

/** Why a session cannot be sent a reply, be interrupted, or have a dialog answered by keys. Null means that it can. */
export type AbilityBlockers = Record<"send" | "interrupt" | "keys", string | null>;

export interface AgentRequest {
  id: string;
  kind: RequestKind;
  /** The tool is null while the agent has reported a dialog but not what is in it. */
  tool: string | null;
  summary: string;
  /** The summary is the whole request: one command and nothing more, or a single question. */
  complete: boolean;
}

/** Another live session has edited this file too. */
export interface Conflict {
  session: string;
  path: string;
}

/** What every surface shows. Text comes from agents as it is: clean it before display. */
export interface Session {
  id: string;
  agent: string;
  host: string;
  state: State;
  since: string;
  title: string;
  project: string;
  cwd: string | null;
  branch: string | null;
  model: string | null;
  pid: number | null;
  /** The name of the terminal that the session runs in, once that is known. */
  terminal?: string | null;
  request: AgentRequest | null;
  activity: string | null;
  lastReply: string | null;
  error: string | null;
  subagents: number;
  headless: boolean;
  muted: boolean;
  pinned: boolean;
  group: string | null;
  /** How many prompts wait in the session's queue. */
  queued: number;
  spend: Spend | null;
  context: ContextUse | null;
  conflicts: Conflict[];
  /** The command that reopens the session, for a shell in its folder. */
  resume: string | null;
  can: Ability[];
  /** The reason for each ability that is missing, where there is one to give. */
  cannot: Partial<Record<Ability, string>>;
}

export type Colour = "red" | "amber" | "purple" | "green" | "blue" | "grey";

/** Colour is never the only cue, so each state has a shape and words too. */
export const LOOKS: Record<State, { colour: Colour; glyph: string; phrase: string }> = {
  approval: { colour: "red", glyph: "▲", phrase: "needs approval" },
  question: { colour: "amber", glyph: "◆", phrase: "has a question" },
  error: { colour: "purple", glyph: "✖", phrase: "hit an error" },
  done: { colour: "green", glyph: "✔", phrase: "is done" },
  working: { colour: "blue", glyph: "●", phrase: "is working" },
  idle: { colour: "grey", glyph: "○", phrase: "is idle" },
  unreachable: { colour: "grey", glyph: "?", phrase: "is unreachable" },
  ended: { colour: "grey", glyph: "·", phrase: "has ended" },
};

export function needsUser(state: State): state is WaitState {
  return STATES.indexOf(state) < STATES.indexOf("working");
}

/** The sessions that the menu bar's pill and the page's badge count, and that the hotkey cycles through. */
export function needingUser(sessions: Session[]): Session[] {
  return sessions.filter(({ state, muted }) => needsUser(state) && !muted);
}

/** Sorts by the most urgent state, then by the longest wait. Among ended sessions, the newest comes first. */
export function byAttention(a: Session, b: Session): number {
  const age = Date.parse(a.since) - Date.parse(b.since);
  return STATES.indexOf(a.state) - STATES.indexOf(b.state) || (a.state === "ended" ? -age : age) || byCode(a.id, b.id);
}

/** What a session asks, does or last said: whichever explains its state. */
export function detailOf(session: Session): string {
  if (session.request) return describeCall(session.request);
  if (session.state === "error") return session.error ?? "";
  if (session.state === "working") return session.activity ?? "";
  return session.state === "done" ? plainText(session.lastReply ?? "") : "";
}

/** Whether a tool proposes a plan, so that the summary of its call is Markdown. */
export function isPlan(tool: string | null): boolean {
  return tool === "ExitPlanMode" || tool === "Plan";
}

export function describeCall({ kind, tool, summary }: Pick<AgentRequest, "kind" | "tool" | "summary">): string {
  if (tool === null || kind === "question") return summary;
  // A plan is approved only where it is shown whole, so its preview may leave the marks out.
  if (isPlan(tool)) return `Plan: ${plainText(summary).replace(/\s+/g, " ")}`;
  // On one line, two commands must not read as one.
  return summary ? `${tool}: ${summary.trim().replace(/\s*\n\s*/g, " ↵ ")}` : tool;
}

/** In an id, letter case counts only after the agent's name. */
export function withAgentFolded(id: string): string {
  return id.replace(/^[^:]*:/, folded);
}

/** The sessions that `query` could mean: by id, else by name, else by the start of an id. */
export function matchSessions(sessions: Session[], query: string): Session[] {
  const name = folded(query);
  const id = withAgentFolded(query);
  const rules: ((session: Session) => boolean)[] = [
    (session) => withAgentFolded(session.id) === id || ownId(session) === query,
    (session) => folded(session.title) === name,
    (session) => folded(session.project) === name,
    (session) => withAgentFolded(session.id).startsWith(id) || ownId(session).startsWith(query),
  ];
  if (query === "") return [];
  return rules.map((rule) => sessions.filter(rule)).find((found) => found.length > 0) ?? [];
}

/** The name of the agent that a session's id begins with. */
export function agentOf(id: string): string {
  return id.slice(0, id.indexOf(":"));
}

/** The agent's own id for the session. */
export function ownId({ id, details }: { id: string; details?: { ownId?: string } }): string {
  return details?.ownId ?? id.slice(id.indexOf(":") + 1);
}

/** A session's title, with the marks that the user has given it. */
export function labelOf({ title, group, pinned }: Session): string {
  return `${pinned ? "★ " : ""}${group ? `[${group}] ` : ""}${title}`;
}

/** A session's project, with its host if that is another machine. */
export function projectLabel({ project, host }: Pick<Session, "project" | "host">): string {
  return host === "local" ? project : `${project}@${host}`;
}
