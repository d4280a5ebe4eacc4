import type { ProcessInfo } from "../system/processes";
import type { Machine } from "./terminal";

export const WHICH_CLIENT =
  "The pane is selected, but Beckon cannot tell which terminal shows it. Attach by the session's name.";

/**
 * Finds the client of an attached session, for multiplexers that do not name it. That is the client that started the
 * server, or that names the session, or that is the only one. Returns null rather than a guess.
 */
export async function soleClient(server: ProcessInfo, names: string[], { processes }: Machine): Promise<number | null> {
  const program = (process: ProcessInfo): string | undefined => process.program.split("/").at(-1)?.toLowerCase();
  const clients = (await processes.all()).filter(
    (other) => other.tty && other.pid !== server.pid && program(other) === program(server),
  );
  const commands = await Promise.all(clients.map(({ pid }) => processes.commandLine(pid)));
  const naming = clients.filter((_, index) => names.some((name) => `${commands[index]} `.includes(` ${name} `)));
  const starter = clients.filter(({ pid }) => pid === server.parent);
  const [client] = [starter, naming, clients].find((found) => found.length === 1) ?? [];
  return client?.pid ?? null;
}
