import { existsSync } from "node:fs";

export const bash = (command) => ({ calls: [["Bash", { command }]] });
export const made = (sandbox, name) => existsSync(sandbox.path("shop", name));
export const answer = (client, { id }, decision) => client.post(`/v1/requests/${encodeURIComponent(id)}`, { decision });

export async function crash(daemon) {
  daemon.kill("SIGKILL");
  await daemon.exited;
}
