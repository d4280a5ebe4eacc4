// Finds the terminal that shows a thread of Codex's shared daemon.
import type { Details } from "../../core/state/signal";
import type { ProcessTable } from "../../system/processes";

/** A terminal makes its first thread as it starts, which takes this long at worst. */
const STARTING_MS = 15_000;
const CLOCK_SLACK_MS = 1_000;
const NOT_A_CLIENT = /^\S+ (app-server|exec|e|mcp|mcp-server|login|queue)( |$)| --no-daemon( |$)/;

/** A thread's id is a UUID that begins with the time at which it was made. */
export function createdAt(thread: string): number {
  return Number.parseInt(thread.replace("-", "").slice(0, 12), 16);
}

/** Codex never names a session's terminal. This narrows the clients down, and names one only if no other fits. */
export async function clientsOf(
  thread: string,
  { cwd }: Details,
  processes: ProcessTable,
): Promise<{ all: number[]; likely: number | null }> {
  const programs = (await processes.all()).filter(
    ({ program, tty }) => tty && /(^|\/)codex(-[\w-]+)?$/.test(program) && !program.includes("code-mode"),
  );
  const described = await Promise.all(
    programs.map(async (client) => ({
      ...client,
      command: await processes.commandLine(client.pid),
      folder: await processes.folder(client.pid),
    })),
  );
  const clients = described.filter(({ command }) => !NOT_A_CLIENT.test(command));
  const here = clients.filter(({ folder, command }) => folder === cwd || / (-C|--cd)\b/.test(command));
  const naming = clients.filter(({ command }) => command.includes(` resume ${thread}`));
  const older = here.filter(({ startedAt }) => startedAt <= createdAt(thread) + CLOCK_SLACK_MS);
  const starting = older.filter(({ startedAt }) => createdAt(thread) - startedAt < STARTING_MS);
  const likely = [naming, here.length === 1 ? older : [], starting].find((found) => found.length > 0);
  return { all: clients.map(({ pid }) => pid), likely: likely?.length === 1 ? (likely[0]?.pid ?? null) : null };
}
