import type { ChannelInfo } from "../core/model/channels";
import { oneLine } from "../core/text";
import type { Paths } from "../system/paths";
import { PLATFORM } from "../system/platform";
import { Client } from "./client";
import { print, warn } from "./output";

const LIMIT_MS = 120_000;
const POLL_MS = 200;

/**
 * The keychain trusts only the build that stored a secret, so macOS asks the user as a new daemon reads each one.
 * This function waits for those dialogs, so that the user stays at the desk. It never throws, and with `quiet` it
 * leaves standard output alone.
 */
export async function awaitChannelSecrets(paths: Paths, { quiet = false, limitMs = LIMIT_MS } = {}): Promise<void> {
  if (PLATFORM !== "darwin") return;
  const tell = quiet ? warn : print;
  const client = new Client(paths);
  const inKeychain = (): Promise<ChannelInfo[] | null> =>
    client
      .get<{ channels: ChannelInfo[] }>("/channels")
      .then(({ channels }) => channels.filter(({ secretsIn }) => secretsIn === "keychain"))
      .catch(() => null);

  let channels = (await inKeychain()) ?? [];
  if (channels.length === 0) return;
  tell(
    "macOS will ask, for each channel, whether a new build of Beckon may read its secret from the keychain.\n" +
      "Enter your login password and choose Always Allow.",
  );
  const deadline = Date.now() + limitMs;
  while (channels.some(({ keychain }) => keychain === "waiting") && Date.now() < deadline) {
    await Bun.sleep(POLL_MS);
    channels = (await inKeychain()) ?? channels;
  }
  const unread = channels.filter(({ keychain }) => keychain);
  if (unread.length === 0) tell("Every channel has its secret.");
  for (const { name, problem } of unread) tell(oneLine(`The secret of ${name} has not been read. ${problem ?? ""}`));
}
