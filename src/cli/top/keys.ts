import { resolve } from "node:path";
import { choicesFor } from "../../core/model/choices";
import type { Started } from "../../core/model/fleet";
import type { SearchResult } from "../../core/model/history";
import type { Answered, Focused } from "../../core/model/replies";
import { requestRoute, sessionRoute } from "../../core/model/routes";
import type { Request, Session } from "../../core/model/session";
import { Failure } from "../../system/errors";
import { tilde, withHome } from "../../system/paths";
import type { Client } from "../client";
import { start } from "../launch";
import { idsOf, type Model, selectedOf } from "./model";

/** What a key can work with. Whatever text a key gives back is shown to the user. */
export interface Desk {
  model: Model;
  client: Client;
  /** The request that has been on screen, to its end, for long enough to have been read. */
  approvable(): string | null;
}

const HISTORY_MS = 600_000;

function chosen({ model }: Desk): Session {
  const session = selectedOf(model);
  if (!session) throw new Failure("not_found", "Choose a live session first.");
  return session;
}

function requestOf(desk: Desk): Request {
  const { request } = chosen(desk);
  if (!request) throw new Failure("settled", "It asks nothing.");
  return request;
}

function ask({ model }: Desk, label: string, submit: (text: string) => unknown, text = ""): void {
  model.prompt = { label, text, submit };
}

/** Asks for a text, and posts it for the session that is chosen now. */
function askFor(desk: Desk, label: string, action: string, field: "text" | "name", done: string): void {
  const { id, project } = chosen(desk);
  ask(desk, `${label} ${project}`, (typed) =>
    desk.client.post(sessionRoute(id, action), { [field]: typed }).then(() => done),
  );
}

async function answer({ client }: Desk, { id }: Request, body: object, done: string): Promise<string> {
  return (await client.post<Answered>(requestRoute(id), body)).note ?? done;
}

function approve(desk: Desk, always: boolean): Promise<string> | string {
  const request = requestOf(desk);
  if (desk.approvable() !== request.id) return chosen(desk).cannot.answer ?? "Read the whole request first.";
  return answer(desk, request, { decision: "allow", always }, "Approved.");
}

function reply(desk: Desk): void {
  const { request } = chosen(desk);
  const subject = desk.model.preview?.request?.detail?.subject;
  if (request?.kind !== "question" || subject?.kind !== "questions")
    return void askFor(desk, "Reply to", "send", "text", "Sent.");
  const { questions } = subject;
  const next = (given: string[][]): unknown => {
    const question = questions[given.length];
    if (!question) return answer(desk, request, { decision: "allow", answers: given }, "Answered.");
    return ask(desk, question.text, (typed) => next([...given, ...choicesFor([question], [typed])]));
  };
  next([]);
}

function move({ model }: Desk, by: number): void {
  const ids = idsOf(model);
  model.selected = ids[Math.max(0, Math.min(ids.indexOf(model.selected ?? "") + by, ids.length - 1))] ?? null;
  model.scroll = 0;
}

const told = ({ session, attach, note }: Started): string =>
  [session && `Opened ${session}.`, attach && `Attach with: ${attach}`, note].filter(Boolean).join(" ");

async function go(desk: Desk): Promise<string> {
  const { past, selected } = desk.model;
  if (!past || !selected) return (await desk.client.post<Focused>(sessionRoute(chosen(desk).id, "focus"))).hint ?? "";
  desk.model.past = null;
  return told(await start(sessionRoute(selected, "resume")));
}

async function showPast(desk: Desk, route: string): Promise<void> {
  const { results, sessions } = await desk.client.get<Partial<Record<"results" | "sessions", SearchResult[]>>>(
    route,
    HISTORY_MS,
  );
  desk.model.past = results ?? sessions ?? [];
  desk.model.selected = null;
}

function startNew(desk: Desk): void {
  const launch = async (folder: string, agent: string, prompt: string): Promise<string> =>
    told(
      await start("/sessions", {
        cwd: resolve(withHome(folder)),
        agent: agent || undefined,
        prompt: prompt || undefined,
      }),
    );
  const near = selectedOf(desk.model);
  ask(
    desk,
    "Folder",
    (folder) =>
      ask(desk, "Agent (empty for the last used)", (agent) =>
        ask(desk, "First prompt", (prompt) => launch(folder, agent, prompt)),
      ),
    tilde(near?.cwd ?? process.cwd()),
  );
}

function filter({ model }: Desk): void {
  const onType = (text: string): void => void Object.assign(model, { filter: text, past: null });
  model.prompt = { label: "Filter", text: model.filter, submit: onType, onType };
}

export const KEYS: { keys: string[]; does: string; act(desk: Desk, key: string): unknown }[] = [
  {
    keys: ["up", "down", "k", "j"],
    does: "choose a session",
    act: (desk, key) => move(desk, key === "up" || key === "k" ? -1 : 1),
  },
  { keys: ["enter"], does: "go to its terminal, or resume a past one", act: go },
  { keys: ["a", "A"], does: "approve, or always allow", act: (desk, key) => approve(desk, key === "A") },
  { keys: ["d"], does: "deny", act: (desk) => answer(desk, requestOf(desk), { decision: "deny" }, "Denied.") },
  {
    keys: ["D"],
    does: "deny with a reason",
    act(desk) {
      const request = requestOf(desk);
      ask(desk, "Reason", (reason) => answer(desk, request, { decision: "deny", reason }, "Denied."));
    },
  },
  {
    keys: ["space", "b"],
    does: "page through a long request, or back to its start",
    act: ({ model }, key) => Object.assign(model, { scroll: key === "b" ? 0 : model.scroll + 1 }),
  },
  { keys: ["r"], does: "reply, or answer its question", act: reply },
  { keys: ["u"], does: "queue a prompt", act: (desk) => askFor(desk, "Queue for", "queue", "text", "Queued.") },
  { keys: ["i"], does: "interrupt", act: (desk) => desk.client.post(sessionRoute(chosen(desk).id, "interrupt")) },
  { keys: ["e"], does: "rename", act: (desk) => askFor(desk, "Rename", "rename", "name", "") },
  {
    keys: ["p"],
    does: "pin or unpin",
    act: (desk) => desk.client.post(sessionRoute(chosen(desk).id, "pin"), { pinned: !chosen(desk).pinned }),
  },
  { keys: ["G"], does: "put it in a group", act: (desk) => askFor(desk, "Group for", "group", "name", "") },
  {
    keys: ["g"],
    does: "list by group, or by urgency",
    act: ({ model }) => Object.assign(model, { grouped: !model.grouped }),
  },
  { keys: ["n"], does: "start a session", act: startNew },
  { keys: ["o"], does: "list past sessions, to resume one", act: (desk) => showPast(desk, "/history?limit=200") },
  {
    keys: ["s"],
    does: "search all conversations",
    act: (desk) => ask(desk, "Search", (q) => showPast(desk, `/search?${new URLSearchParams({ q, limit: "100" })}`)),
  },
  { keys: ["/"], does: "filter", act: filter },
  { keys: ["escape"], does: "go back", act: ({ model }) => Object.assign(model, { past: null, filter: "" }) },
  { keys: ["?"], does: "show these keys", act: ({ model }) => Object.assign(model, { help: true }) },
  { keys: ["q"], does: "quit", act: () => process.exit(0) },
];
