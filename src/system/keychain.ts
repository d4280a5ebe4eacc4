// Each keychain call runs in a child process. A call can block its thread for as long as a dialog stays, and only a
// process can be stopped in the middle of one. The child is this same program, so the keychain sees the same signature.
import { messageOf } from "./errors";
import { jsonOrNull } from "./json";
import { selfCommand } from "./run";

const PROBE_MS = 5_000;

export type KeychainRequest =
  { action: "get" | "delete"; name: string } | { action: "set"; name: string; secret: string };

export type KeychainReply = { ok: true; secret: string | null } | { ok: false; error: string };

/** This never throws. The request and the reply go through pipes, since anyone can read a command line. */
export async function askKeychain(request: KeychainRequest, signal: AbortSignal): Promise<KeychainReply> {
  try {
    signal.throwIfAborted();
    const child = Bun.spawn([...selfCommand(), "channels", "keychain"], {
      env: process.env,
      stdin: "pipe",
      stdout: "pipe",
      stderr: "ignore",
      signal,
      killSignal: "SIGKILL",
    });
    // The child's input stays open, so that its end tells the child that this process has died.
    await Promise.all([child.stdin.write(`${JSON.stringify(request)}\n`), child.stdin.flush()]);
    const [text, code] = await Promise.all([child.stdout.text(), child.exited]);
    await child.stdin.end();
    // The parser's own message would quote the secret.
    const reply = code === 0 ? (jsonOrNull(text) as KeychainReply | null) : null;
    return reply || { ok: false, error: "It did not answer." };
  } catch (error) {
    return { ok: false, error: messageOf(error) };
  }
}

/** Whether the system keeps secrets for this user. Looking up an entry that never exists shows no dialog. */
export async function probeKeychain(): Promise<"available" | "absent" | "silent"> {
  const limit = AbortSignal.timeout(PROBE_MS);
  if ((await askKeychain({ action: "get", name: "probe" }, limit)).ok) return "available";
  return limit.aborted ? "silent" : "absent";
}
