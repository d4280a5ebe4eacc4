import type { Worktree } from "../../core/model/fleet";
import { tilde } from "../../system/paths";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";
import { table } from "../table";

export async function run(action: string, branch: string | undefined, options: JsonOption): Promise<void> {
  const client = new Client();
  const { worktrees } = await (action === "list"
    ? client.get<{ worktrees: Worktree[] }>("/worktrees")
    : client.post<{ worktrees: Worktree[] }>("/worktrees/clean", { branch }));
  if (action === "clean" && branch !== undefined && worktrees.some(({ removed }) => !removed)) process.exitCode = 1;
  if (options.json) return printJson({ worktrees });
  const rows = worktrees.map((worktree) => [worktree.branch, statusOf(worktree), tilde(worktree.path)]);
  print(rows.length > 0 ? table(["BRANCH", "STATUS", "FOLDER"], rows) : "Beckon has made no worktrees.");
}

function statusOf({ removed, keptFor }: Worktree): string {
  if (removed) return "removed";
  return keptFor ? `kept: ${keptFor}` : "can be cleaned";
}
