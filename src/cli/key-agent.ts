// Tells the daemon of the user's ssh agent, which it needs to reach hosts.
import { resolve } from "node:path";
import { Client } from "./client";

export function agentSocket(): string | undefined {
  const socket = process.env.SSH_AUTH_SOCK;
  return socket ? resolve(socket) : undefined;
}

/** With `wait`, this returns only once the hosts that refused a login have been tried again. */
export async function offerAgent({ wait = false } = {}): Promise<void> {
  const socket = agentSocket();
  // An older daemon has no such route, and the command's own work does not depend on it.
  if (socket) await new Client().post("/hosts/agent", { agentSocket: socket, wait }).catch(() => {});
}
