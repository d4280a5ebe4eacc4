export function newSecret(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toBase64({ alphabet: "base64url", omitPadding: true });
}

/** Secrets are random, so a plain hash is enough, and looking one up reveals nothing by its timing. */
export function hashOf(secret: string): string {
  return Bun.SHA256.hash(secret, "hex");
}
