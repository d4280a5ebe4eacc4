import type { SilenceReply } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { Client } from "../client";
import { type JsonOption, print, printJson, warn } from "../output";
import { nameOrFolder } from "../project-name";
import { UsageError } from "../usage-error";

interface Options extends JsonOption {
  project?: string;
  off?: boolean;
}

export async function run(session: string | undefined, options: Options): Promise<void> {
  const silence = await carryOut(session, options);
  for (const warning of silence.warnings ?? []) warn(`Warning: ${warning}`);
  if (options.json) return printJson(silence);
  const lines = [
    ...silence.sessions.map((id) => `Muted session: ${id}`),
    ...silence.projects.map((project) => `Muted project: ${oneLine(project)}`),
  ];
  print(lines.length > 0 ? lines.join("\n") : "Nothing is muted.");
}

function carryOut(session: string | undefined, { project, off }: Options): Promise<SilenceReply> {
  const client = new Client();
  if (project === "") throw new UsageError("--project needs a name or a folder.");
  if (session !== undefined && project !== undefined) throw new UsageError("Name a session or a project, not both.");
  if (session !== undefined) return client.post(sessionRoute(session, "mute"), { muted: !off });
  if (project !== undefined) return client.post("/projects/mute", { project: nameOrFolder(project), muted: !off });
  if (off) throw new UsageError("Name the session or --project to unmute. `beckon mute` lists them.");
  return client.get("/silence");
}
