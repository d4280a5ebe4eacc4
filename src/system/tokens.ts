export function newSecret(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toBase64({ alphabet: "base64url", omitPadding: true });
}

/** Secrets are random, so a plain hash is enough, and looking one up reveals nothing by its timing. */
export function hashOf(secret: string): string {
  return Bun.SHA256.hash(secret, "hex");
}

/** No two of these look alike: there is no 0, O, 1, I, L or U. */
const TYPED_CHARACTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ";

/** Returns a secret for a person to type, such as `7KQ4-M2XD`. Each group of four holds nearly 20 bits. */
export function newTypedSecret(groups: number): string {
  const characterOf = (number: number): string => TYPED_CHARACTERS.charAt(number % TYPED_CHARACTERS.length);
  const group = (): string => Array.from(crypto.getRandomValues(new Uint32Array(4)), characterOf).join("");
  return Array.from({ length: groups }, group).join("-");
}
