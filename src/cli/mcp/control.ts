import { resolve } from "node:path";
import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { z } from "zod";
import type { Queue } from "../../core/model/fleet";
import { BY_AGENT_HEADER, sessionRoute } from "../../core/model/routes";
import { pathsFor } from "../../system/paths";
import { Client } from "../client";
import { start } from "../launch";
import { result, SESSION } from "./tool";

/**
 * No tool answers a request or presses a key, and text is never typed while a dialog is open. So no agent can approve
 * another's request.
 */
export function addControlTools(server: McpServer): void {
  const client = new Client(pathsFor(), { [BY_AGENT_HEADER]: String(process.pid) });
  const optional = z.string().optional();
  const message = { session: SESSION, text: z.string() };
  server.registerTool(
    "start_session",
    {
      description: "Start a coding agent in a new terminal tab, in a folder that `beckon projects` lists.",
      inputSchema: {
        folder: z.string().default("."),
        agent: optional,
        prompt: optional,
        model: optional,
        name: optional,
        worktree: optional.describe("A git branch, to check out in a worktree of its own"),
      },
    },
    async ({ folder, ...wanted }) => result(await start("/sessions", { ...wanted, cwd: resolve(folder) }, client)),
  );
  server.registerTool(
    "send",
    {
      description: "Send a session a prompt now. It is refused while the session waits for the user's answer.",
      inputSchema: message,
    },
    async ({ session, text }) => result(await client.post(sessionRoute(session, "send"), { text })),
  );
  server.registerTool(
    "queue",
    { description: "Hold a prompt until the session's turn finishes.", inputSchema: message },
    async ({ session, text }) => {
      const { queue, ...rest } = await client.post<Queue>(sessionRoute(session, "queue"), { text });
      return result({ ...rest, queued: queue.length });
    },
  );
}
