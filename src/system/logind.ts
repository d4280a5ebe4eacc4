import type { Run } from "./run";

/** Returns one of logind's properties of this user, or null if there is no logind or it knows of no login of theirs. */
export async function userFact(name: "Display" | "Linger", run: Run): Promise<string | null> {
  const result = await run(["loginctl", "show-user", String(process.getuid?.()), `--property=${name}`, "--value"]);
  return result.outcome === "ok" ? result.stdout.trim() : null;
}
