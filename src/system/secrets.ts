import { rmSync } from "node:fs";
import * as v from "valibot";
import { Failure } from "./errors";
import { askKeychain, probeKeychain } from "./keychain";
import { type Paths, tilde } from "./paths";
import { PLATFORM } from "./platform";
import { readTextFile, writeTextFile } from "./text-file";

/** The user has asked for the change, and may have to unlock the keychain for it. */
const CHANGE_MS = 30_000;
/** On Linux, a call that waits for a prompt never learns that the keyring has died. */
const LINUX_READ_MS = 120_000;
/** These are macOS's words for `errSecInteractionNotAllowed` and `errSecInDarkWake`, which mean that it showed no dialog. */
const NO_DIALOG = /interaction is not allowed|no UI possible/i;

/** This says where one secret is kept. */
export interface Kept {
  key: string;
  place: "keychain" | "file";
}

/** The user may have denied the keychain's dialog, and another read would raise it again. */
export class Declined extends Failure {}

/** Reads take turns, so that dialogs do not pile up. */
let lastRead: Promise<unknown> = Promise.resolve();

function readFile({ secrets }: Paths): Record<string, string> {
  try {
    return v.parse(v.record(v.string(), v.string()), JSON.parse(readTextFile(secrets)?.text.trim() || "{}"));
  } catch {
    // The parser's own message would quote the file.
    throw new Failure("bad_file", `${tilde(secrets)} is damaged. Move it aside, and add its channels again.`);
  }
}

function writeFile(paths: Paths, secrets: Record<string, string>): void {
  if (Object.keys(secrets).length === 0) rmSync(paths.secrets, { force: true });
  else writeTextFile(paths.secrets, { text: JSON.stringify(secrets), encoding: "utf-8" });
}

/** Stores a secret in the system's keychain, or where there is none in a file that only the user can read. */
export async function keepSecret(paths: Paths, secret: string): Promise<Kept> {
  const key = crypto.randomUUID();
  const store = async (): Promise<boolean> =>
    (await askKeychain({ action: "set", name: key, secret }, AbortSignal.timeout(CHANGE_MS))).ok;
  if ((await probeKeychain()) === "available" && (await store())) return { key, place: "keychain" };
  writeFile(paths, { ...readFile(paths), [key]: secret });
  return { key, place: "file" };
}

/** On macOS, a read waits for as long as the keychain's dialog stays, or until `signal` aborts. */
export async function readSecret(paths: Paths, { key, place }: Kept, signal: AbortSignal): Promise<string> {
  if (place === "keychain") {
    const read = lastRead.then(() => readKeychain(key, signal));
    lastRead = read.catch(() => {});
    return read;
  }
  const secret = readFile(paths)[key];
  if (secret) return secret;
  throw new Failure("no_secret", `Its secret is no longer in ${tilde(paths.secrets)}. Add the channel again.`);
}

async function readKeychain(name: string, signal: AbortSignal): Promise<string> {
  const onMac = PLATFORM === "darwin";
  const limit = onMac ? signal : AbortSignal.any([signal, AbortSignal.timeout(LINUX_READ_MS)]);
  const reply = await askKeychain({ action: "get", name }, limit);
  if (reply.ok && reply.secret) return reply.secret;
  if (!onMac || (!reply.ok && NO_DIALOG.test(reply.error)))
    throw new Failure(
      "no_secret",
      "Its secret cannot be read from the keychain. Unlock that, or add the channel again.",
    );
  throw new Declined(
    "no_secret",
    reply.ok
      ? "Its secret is no longer in the keychain. Add the channel again."
      : `Run \`beckon channels test\` and choose Always Allow. The keychain kept its secret back: ${reply.error}`,
  );
}

export async function dropSecret(paths: Paths, { key, place }: Kept): Promise<void> {
  if (place === "keychain") await askKeychain({ action: "delete", name: key }, AbortSignal.timeout(CHANGE_MS));
  else writeFile(paths, Object.fromEntries(Object.entries(readFile(paths)).filter(([other]) => other !== key)));
}
