import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../system/errors";
import type { KeychainReply, KeychainRequest } from "../../system/keychain";
import { linesOf } from "../../system/lines";
import { userHome } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { print } from "../output";

/** `askKeychain` runs this hidden command, which reads one request on standard input and prints one reply. */
export async function run(): Promise<void> {
  const lines = linesOf(Bun.stdin.stream());
  const { value, done } = await lines.next();
  if (done) return;
  // The input ends when the parent dies, and any dialog should then go too. An ordinary exit could wait for the call.
  void lines.next().then(() => process.kill(process.pid, "SIGKILL"));
  const reply: KeychainReply = await Promise.try(() => carryOut(JSON.parse(value))).then(
    (secret) => ({ ok: true, secret }),
    (error) => ({ ok: false, error: messageOf(error) }),
  );
  print(JSON.stringify(reply));
  process.exit(0);
}

async function carryOut(request: KeychainRequest): Promise<string | null> {
  // Under a HOME without a keychain, macOS shows a dialog whose button resets the user's real keychains.
  if (PLATFORM === "darwin" && !existsSync(join(userHome(process.env), "Library/Keychains")))
    throw new Error("This home folder has no keychain.");
  const { AsyncEntry } = await import("@napi-rs/keyring");
  // Left to choose, the addon falls back on Linux to a store that a reboot empties.
  const entry = new AsyncEntry("beckon", request.name, { linux: { store: "secret-service" } });
  if (request.action === "get") return entry.getPassword();
  await (request.action === "set" ? entry.setPassword(request.secret) : entry.deletePassword());
  return null;
}
