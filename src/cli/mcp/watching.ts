import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { z } from "zod";
import type { Entry } from "../../core/model/conversation";
import { REPORTS, type SearchResult, type UsageReport } from "../../core/model/history";
import type { Health, SessionList } from "../../core/model/replies";
import { historyRoute, sessionRoute } from "../../core/model/routes";
import { STATES } from "../../core/model/session";
import { queryOf } from "../across-hosts";
import { Client } from "../client";
import { AT_REST, waitFor } from "../waiting";
import { fitting, LIMIT, PAGING, page, result, SESSION } from "./tool";

const HISTORY_MS = 80_000;
const DATE = z.string().optional().describe("2026-03-01, today, or 7d");
const FILTERS = { since: DATE, until: DATE, agent: z.string().optional(), project: z.string().optional() };

/** Adds the tools that change no session. */
export function addWatchingTools(server: McpServer): void {
  const client = new Client();
  const annotations = { readOnlyHint: true };
  const history = <Reply>(route: string, query = {}): Promise<Reply> =>
    client.get(`${route}?${queryOf(query)}`, HISTORY_MS);

  server.registerTool(
    "list_sessions",
    {
      description: "List the user's coding agent sessions, the most urgent first.",
      annotations,
      inputSchema: { state: z.enum(STATES).optional(), ...PAGING },
    },
    async ({ state, ...paging }) => {
      const { cursor } = await client.get<Health>("/health");
      const { sessions } = await client.get<SessionList>(`/sessions?all=${state === "ended"}`);
      return page(
        "sessions",
        sessions.filter((session) => state === undefined || session.state === state),
        paging,
        { cursor },
      );
    },
  );
  server.registerTool(
    "changes_since",
    {
      description:
        "State changes and alerts after a cursor, from list_sessions or an earlier call. 0 is the beginning.",
      annotations,
      inputSchema: { cursor: z.number().int().min(0), limit: LIMIT },
    },
    async ({ cursor, limit }) => {
      const found = [];
      for await (const event of client.events(new URLSearchParams({ since: String(cursor), follow: "false" }))) {
        found.push(event);
        if (found.length > limit) break;
      }
      const events = fitting(found, limit);
      return result({ events, cursor: events.at(-1)?.cursor ?? cursor, more: found.length > events.length });
    },
  );
  server.registerTool(
    "read_conversation",
    {
      description: "Read a live or past session's conversation. Entries come newest first.",
      annotations,
      inputSchema: { session: SESSION, ...PAGING },
    },
    async ({ session, ...paging }) => {
      const live = await client.get<{ session: { id: string } }>(sessionRoute(session)).catch(() => null);
      const stored = history<{ entries: Entry[] }>(historyRoute(live?.session.id ?? session));
      const { entries } = await (live
        ? stored.catch(() => client.get<{ entries: Entry[] }>(sessionRoute(session, "conversation")))
        : stored);
      // A subject repeats its call's input, and may be larger than a whole reply.
      return page(
        "entries",
        entries.reverse().map(({ subject: _, ...entry }) => entry),
        paging,
      );
    },
  );
  server.registerTool(
    "search",
    {
      description:
        "Search the titles, names, prompts, replies, commands and file paths of all sessions, past ones too.",
      annotations,
      inputSchema: { query: z.string(), ...FILTERS, ...PAGING },
    },
    async ({ query, offset, limit, ...filters }) => {
      const { results, warnings } = await history<{ results: SearchResult[]; warnings?: string[] }>("/search", {
        q: query,
        ...filters,
        limit: offset + limit + 1,
      });
      return page("results", results, { offset, limit }, { warnings });
    },
  );
  server.registerTool(
    "usage",
    {
      description: "Tokens, and their estimated cost in dollars.",
      annotations,
      inputSchema: { by: z.enum(REPORTS).default("daily"), ...FILTERS, ...PAGING },
    },
    async ({ offset, limit, ...query }) => {
      const { rows, totals, unpricedModels, warnings } = await history<UsageReport>("/usage", query);
      return page("rows", rows, { offset, limit }, { totals, unpricedModels, warnings });
    },
  );
  server.registerTool(
    "conflicts",
    { description: "Files that more than one live session has edited.", annotations, inputSchema: PAGING },
    async (paging) => {
      const { sessions } = await client.get<SessionList>("/sessions");
      const edits = Map.groupBy(
        sessions.flatMap(({ conflicts }) => conflicts),
        ({ path }) => path,
      );
      return page(
        "conflicts",
        Array.from(edits, ([path, by]) => ({ path, sessions: [...new Set(by.map(({ session }) => session))] })),
        paging,
      );
    },
  );
  server.registerTool(
    "wait",
    {
      description: "Wait until a session stops working, or is in one of the given states.",
      annotations,
      inputSchema: {
        session: SESSION,
        states: z.array(z.enum(STATES)).min(1).optional(),
        timeoutSeconds: z.number().int().min(1).max(600).default(50),
      },
    },
    async ({ session, states = AT_REST, timeoutSeconds }, { signal }) => {
      const outcome = await waitFor(
        session,
        states,
        AbortSignal.any([signal, AbortSignal.timeout(1000 * timeoutSeconds)]),
      );
      return result({ ...outcome, timedOut: outcome.state === null });
    },
  );
  server.registerTool(
    "notify_user",
    { description: "Show the user a notification.", inputSchema: { message: z.string().min(1).max(2_000) } },
    async ({ message }) => {
      const fields = {
        agent: "mcp",
        session: String(process.pid),
        title: "A message from an agent",
        cwd: process.cwd(),
        expires: 3_600,
      };
      await client.post("/notify", { ...fields, state: "done", message });
      return result({ notified: true });
    },
  );
}
