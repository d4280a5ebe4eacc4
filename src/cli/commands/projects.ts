import { resolve } from "node:path";
import type { Project } from "../../core/model/fleet";
import { tilde } from "../../system/paths";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";
import { localTime, table } from "../table";

export async function run(action: string, folder: string, options: JsonOption): Promise<void> {
  const client = new Client();
  const reply: { projects: Project[] } = await (action === "list"
    ? client.get<typeof reply>("/projects")
    : client.post<typeof reply>("/projects/pin", { path: resolve(folder), pinned: action === "pin" }));
  if (options.json) return printJson(reply);
  const rows = reply.projects.map(({ name, pinned, branch, lastActive, path }) => [
    (pinned ? "★ " : "") + name,
    branch ?? "",
    lastActive ? localTime(lastActive) : "",
    tilde(path),
  ]);
  print(
    rows.length > 0
      ? table(["PROJECT", "BRANCH", "LAST ACTIVE", "FOLDER"], rows)
      : "No projects yet. Pin one with `beckon projects pin`.",
  );
}
