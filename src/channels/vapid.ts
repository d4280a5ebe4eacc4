// A push service learns who sends a push from a signed token (VAPID, RFC 8292).

export interface Vapid {
  subject: string;
  publicKey: string;
  privateKey: string;
}

/** Apple insists on a public address as the sender's contact. This one is reserved, so it names nobody. */
export const NO_CONTACT = "https://example.com";

/** A name with one of these endings, or with no dot, means something only on its own network. */
const PRIVATE_NAME =
  /^[^.]*$|\.(localhost|localdomain|local|invalid|test|example|internal|intranet|private|corp|home|lan|arpa)$/;

/** Apple and FCM refuse a token that lasts over a day. */
const LIFE_MS = 12 * 3_600_000;
/** Apple asks for no more than one new token an hour. */
const RENEW_MS = 6 * 3_600_000;

/** Turns the page's address into a subject that Apple accepts. */
export function subjectFor(address: string): string {
  const name = URL.parse(address)?.hostname.replace(/\.$/, "") ?? "";
  // `node:net` loads only now, because it would cost the idle daemon memory.
  const { isIP } = process.getBuiltinModule("node:net");
  return isIP(name) || PRIVATE_NAME.test(name) ? NO_CONTACT : `https://${name}`;
}

/** Gives a function for the `Authorization` header of one subscription's pushes. */
export function signerFor(endpoint: string, { subject, publicKey, privateKey }: Vapid): () => Promise<string> {
  let header = "";
  let signedAt = -Infinity;
  return async () => {
    const now = Date.now();
    // A token from before the clock was set back could now seem to last too long.
    if (now >= signedAt && now - signedAt < RENEW_MS) return header;
    const { getVapidHeaders } = await import("web-push");
    const audience = new URL(endpoint).origin;
    const expiry = Math.floor((now + LIFE_MS) / 1000);
    header = getVapidHeaders(audience, subject, publicKey, privateKey, "aes128gcm", expiry).Authorization;
    signedAt = now;
    return header;
  };
}
