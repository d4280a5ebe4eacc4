import { resolve } from "node:path";
import { Client } from "./client";

/** The socket of this shell's ssh agent. */
export function agentSocket(): string | undefined {
  const socket = process.env.SSH_AUTH_SOCK;
  return socket ? resolve(socket) : undefined;
}

/** Tells the daemon of this shell's ssh agent. With `wait`, it returns once hosts that refused have been tried again. */
export async function offerAgent({ wait = false } = {}): Promise<void> {
  const socket = agentSocket();
  // An older daemon has no such route, and the command's own work does not depend on it.
  if (socket) await new Client().post("/hosts/agent", { agentSocket: socket, wait }).catch(() => {});
}
