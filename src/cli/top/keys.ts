import { resolve } from "node:path";
import { choicesFor } from "../../core/model/choices";
import type { Started } from "../../core/model/fleet";
import type { SearchResult } from "../../core/model/history";
import type { Answered, Focused } from "../../core/model/replies";
import { requestRoute, sessionRoute } from "../../core/model/routes";
import type { AgentRequest, Session } from "../../core/model/session";
import { Failure } from "../../system/errors";
import { tilde, withHome } from "../../system/paths";
import type { Client } from "../client";
import { start } from "../launch";
import { idsOf, type Model, selectedOf } from "./model";

/** A key's handler gets this context. If the handler returns a text, the dashboard shows it to the user. */
export interface KeyContext {
  model: Model;
  client: Client;
  /** Returns the id of the request that has been on screen, to its end, for long enough to have been read. */
  approvable(): string | null;
}

const HISTORY_MS = 600_000;

function chosen({ model }: KeyContext): Session {
  const session = selectedOf(model);
  if (!session) throw new Failure("not_found", "Choose a live session first.");
  return session;
}

function requestOf(context: KeyContext): AgentRequest {
  const { request } = chosen(context);
  if (!request) throw new Failure("settled", "It asks nothing.");
  return request;
}

function ask({ model }: KeyContext, label: string, submit: (text: string) => unknown, text = ""): void {
  model.prompt = { label, text, submit };
}

/** Asks for a text, and posts it for the session that is chosen now. */
function askFor(context: KeyContext, label: string, action: string, field: "text" | "name", done: string): void {
  const { id, project } = chosen(context);
  ask(context, `${label} ${project}`, (typed) =>
    context.client.post(sessionRoute(id, action), { [field]: typed }).then(() => done),
  );
}

async function answer({ client }: KeyContext, { id }: AgentRequest, body: object, done: string): Promise<string> {
  return (await client.post<Answered>(requestRoute(id), body)).note ?? done;
}

function approve(context: KeyContext, always: boolean): Promise<string> | string {
  const request = requestOf(context);
  if (context.approvable() !== request.id) return chosen(context).cannot.answer ?? "Read the whole request first.";
  return answer(context, request, { decision: "allow", always }, "Approved.");
}

function reply(context: KeyContext): void {
  const { request } = chosen(context);
  const subject = context.model.preview?.request?.detail?.subject;
  if (request?.kind !== "question" || subject?.kind !== "questions") {
    askFor(context, "Reply to", "send", "text", "Sent.");
    return;
  }
  const { questions } = subject;
  const next = (given: string[][]): unknown => {
    const question = questions[given.length];
    if (!question) return answer(context, request, { decision: "allow", answers: given }, "Answered.");
    return ask(context, question.text, (typed) => next([...given, ...choicesFor([question], [typed])]));
  };
  next([]);
}

function move({ model }: KeyContext, by: number): void {
  const ids = idsOf(model);
  model.selected = ids[Math.max(0, Math.min(ids.indexOf(model.selected ?? "") + by, ids.length - 1))] ?? null;
  model.scroll = 0;
}

const describeStart = ({ session, attach, note }: Started): string =>
  [session && `Opened ${session}.`, attach && `Attach with: ${attach}`, note].filter(Boolean).join(" ");

async function focusOrResume(context: KeyContext): Promise<string> {
  const { past, selected } = context.model;
  if (!past || !selected)
    return (await context.client.post<Focused>(sessionRoute(chosen(context).id, "focus"))).hint ?? "";
  context.model.past = null;
  return describeStart(await start(sessionRoute(selected, "resume")));
}

async function showPast(context: KeyContext, route: string): Promise<void> {
  const { results, sessions } = await context.client.get<Partial<Record<"results" | "sessions", SearchResult[]>>>(
    route,
    HISTORY_MS,
  );
  context.model.past = results ?? sessions ?? [];
  context.model.selected = null;
}

function startNew(context: KeyContext): void {
  const launch = async (folder: string, agent: string, prompt: string): Promise<string> =>
    describeStart(
      await start("/sessions", {
        cwd: resolve(withHome(folder)),
        agent: agent || undefined,
        prompt: prompt || undefined,
      }),
    );
  const near = selectedOf(context.model);
  ask(
    context,
    "Folder",
    (folder) =>
      ask(context, "Agent (empty for the last used)", (agent) =>
        ask(context, "First prompt", (prompt) => launch(folder, agent, prompt)),
      ),
    tilde(near?.cwd ?? process.cwd()),
  );
}

function filter({ model }: KeyContext): void {
  const onType = (text: string): void => {
    model.filter = text;
    model.past = null;
  };
  model.prompt = { label: "Filter", text: model.filter, submit: onType, onType };
}

export const KEYS: { keys: string[]; does: string; act(context: KeyContext, key: string): unknown }[] = [
  {
    keys: ["up", "down", "k", "j"],
    does: "choose a session",
    act: (context, key) => move(context, key === "up" || key === "k" ? -1 : 1),
  },
  { keys: ["enter"], does: "go to its terminal, or resume a past one", act: focusOrResume },
  { keys: ["a", "A"], does: "approve, or always allow", act: (context, key) => approve(context, key === "A") },
  { keys: ["d"], does: "deny", act: (context) => answer(context, requestOf(context), { decision: "deny" }, "Denied.") },
  {
    keys: ["D"],
    does: "deny with a reason",
    act(context) {
      const request = requestOf(context);
      ask(context, "Reason", (reason) => answer(context, request, { decision: "deny", reason }, "Denied."));
    },
  },
  {
    keys: ["space", "b"],
    does: "page through a long request, or back to its start",
    act({ model }, key) {
      model.scroll = key === "b" ? 0 : model.scroll + 1;
    },
  },
  { keys: ["r"], does: "reply, or answer its question", act: reply },
  { keys: ["u"], does: "queue a prompt", act: (context) => askFor(context, "Queue for", "queue", "text", "Queued.") },
  {
    keys: ["i"],
    does: "interrupt",
    act: (context) => context.client.post(sessionRoute(chosen(context).id, "interrupt")),
  },
  { keys: ["e"], does: "rename", act: (context) => askFor(context, "Rename", "rename", "name", "") },
  {
    keys: ["p"],
    does: "pin or unpin",
    act: (context) => context.client.post(sessionRoute(chosen(context).id, "pin"), { pinned: !chosen(context).pinned }),
  },
  { keys: ["G"], does: "put it in a group", act: (context) => askFor(context, "Group for", "group", "name", "") },
  {
    keys: ["g"],
    does: "list by group, or by urgency",
    act({ model }) {
      model.grouped = !model.grouped;
    },
  },
  { keys: ["n"], does: "start a session", act: startNew },
  { keys: ["o"], does: "list past sessions, to resume one", act: (context) => showPast(context, "/history?limit=200") },
  {
    keys: ["s"],
    does: "search all conversations",
    act: (context) =>
      ask(context, "Search", (q) => showPast(context, `/search?${new URLSearchParams({ q, limit: "100" })}`)),
  },
  { keys: ["/"], does: "filter", act: filter },
  {
    keys: ["escape"],
    does: "go back",
    act({ model }) {
      model.past = null;
      model.filter = "";
    },
  },
  {
    keys: ["?"],
    does: "show these keys",
    act({ model }) {
      model.help = true;
    },
  },
  { keys: ["q"], does: "quit", act: () => process.exit(0) },
];
