// Calls services on a Linux desktop's D-Bus, through whichever command-line client is installed.
import { type Run, run } from "./run";

/** A call may have to wait for the bus to start its service. */
const CALL_MS = 5_000;

/** No one of these programs is on every Linux desktop. */
function commandsFor(service: string, method: string, argument: string[]): string[][] {
  const path = `/${service.replaceAll(".", "/")}`;
  const member = `${service}.${method}`;
  const typed = argument.map((text) => `string:${text}`);
  return [
    ["gdbus", "call", "--session", "--dest", service, "--object-path", path, "--method", member, ...argument],
    ["busctl", "--user", "call", service, path, service, method, ...argument.flatMap((text) => ["s", text])],
    ["dbus-send", "--session", "--print-reply", `--dest=${service}`, path, member, ...typed],
  ];
}

/** Each program prints texts in quotes, and a lone number last. */
function valuesIn(reply: string): string[] {
  const texts = [...reply.matchAll(/(["'])(.*?)\1/g)].map(([, , text = ""]) => text);
  return texts.length > 0 ? texts : (/\bu(?:int32)? (\d+)/.exec(reply)?.slice(1) ?? []);
}

/** Calls a method of a service whose object and interface are named after it. Returns null if no answer comes. */
export async function askBus(
  service: string,
  method: string,
  argument?: string,
  runner: Run = run,
): Promise<string[] | null> {
  for (const command of commandsFor(service, method, argument ? [argument] : [])) {
    const { outcome, stdout } = await runner(command, { limitMs: CALL_MS });
    if (outcome !== "missing") return outcome === "ok" ? valuesIn(stdout) : null;
  }
  return null;
}
