import { rmSync } from "node:fs";
import * as v from "valibot";
import { Failure } from "./errors";
import { hasKeychain, keychainEntry, PATIENCE_MS } from "./keychain";
import { type Paths, tilde } from "./paths";
import { readTextFile, writeTextFile } from "./text-file";

/** Where one secret is. */
export interface Kept {
  key: string;
  place: "keychain" | "file";
}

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

/** In the system's keychain, or where there is none in a file that only the user can read. */
export async function keepSecret(paths: Paths, secret: string): Promise<Kept> {
  const key = crypto.randomUUID();
  const store = async (): Promise<boolean> => {
    await (await keychainEntry(key)).setPassword(secret, AbortSignal.timeout(PATIENCE_MS));
    return true;
  };
  if ((await hasKeychain()) && (await store().catch(() => false))) return { key, place: "keychain" };
  writeFile(paths, { ...readFile(paths), [key]: secret });
  return { key, place: "file" };
}

export async function readSecret(paths: Paths, { key, place }: Kept): Promise<string> {
  const look = async (): Promise<string | null | undefined> =>
    (await keychainEntry(key)).getPassword(AbortSignal.timeout(PATIENCE_MS));
  const secret = place === "file" ? readFile(paths)[key] : await look().catch(() => null);
  if (!secret)
    throw new Failure(
      "no_secret",
      place === "file"
        ? `Its secret is no longer in ${tilde(paths.secrets)}. Add the channel again.`
        : "Its secret cannot be read from the keychain. Unlock that, or add the channel again.",
    );
  return secret;
}

export async function dropSecret(paths: Paths, { key, place }: Kept): Promise<void> {
  const drop = async (): Promise<unknown> =>
    (await keychainEntry(key)).deletePassword(AbortSignal.timeout(PATIENCE_MS));
  if (place === "keychain") return void (await drop().catch(() => {}));
  writeFile(paths, Object.fromEntries(Object.entries(readFile(paths)).filter(([other]) => other !== key)));
}
