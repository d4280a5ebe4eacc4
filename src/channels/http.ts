// What the drivers that speak HTTP share: checking an address, posting, and turning a refusal into a `DeliveryError`.
import { codeOf, Failure } from "../system/errors";
import { withLocalNetworkAdvice } from "../system/local-network";
import { DeliveryError } from "./driver";

/** Bun's codes for a connection that never began. Which one a refusal by macOS gets depends on Bun's version. */
const NOT_CONNECTED = /^(EHOSTUNREACH|ECONNREFUSED|ConnectionRefused|FailedToOpenSocket|ENOTFOUND|EAI_AGAIN)$/;

const ESCAPED_CHARACTER = /%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f])+/gi;
const SECOND_TRY_MS = 500;

/** Any of these characters ends the part of an address that holds the password. */
export const PASSWORD_ADVICE = "In a password, write / as %2F, \\ as %5C, ? as %3F and # as %23.";

export function webAddress(text: string | undefined, usage: string): URL {
  const url = URL.parse(text ?? "");
  if (url && /^https?:$/.test(url.protocol)) return url;
  // The message does not repeat the address, which can be a secret.
  const advice = text?.includes("@") ? PASSWORD_ADVICE : usage;
  throw new Failure("bad_request", `That is not an http or https address. ${advice}`);
}

/** A percent sign that begins no character's escape stands for itself. */
function unescaped(text: string): string {
  return text.replace(ESCAPED_CHARACTER, (sequence) => {
    const character = Buffer.from(sequence.replaceAll("%", ""), "hex").toString();
    return character.includes("\ufffd") ? sequence : character;
  });
}

/** A password in the address goes as Basic authentication. */
export function credentialsOf({ username, password }: URL): Record<string, string> {
  const pair = `${unescaped(username)}:${unescaped(password)}`;
  return username || password ? { Authorization: `Basic ${Buffer.from(pair).toBase64()}` } : {};
}

/**
 * Posts a body. An error names neither the address nor the reply's words, since either could hold a token. A redirect
 * is not followed, since it would take the token elsewhere.
 */
export function post(
  url: URL | string,
  body: string | Uint8Array,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Response> {
  const init: RequestInit = {
    method: "POST",
    body,
    headers: { "Content-Type": "application/json", ...headers },
    redirect: "manual",
    signal,
  };
  return fetch(url, init).catch(async (error) => {
    const problem = signal.aborted ? "The service did not answer in time." : "The service could not be reached.";
    const unconnected = NOT_CONNECTED.test(codeOf(error) ?? "");
    throw new DeliveryError(
      unconnected ? await withLocalNetworkAdvice(problem, new URL(url).hostname) : problem,
      "later",
    );
  });
}

export function deliveryErrorOf({ status, headers }: Response, retryAfterSeconds = 0): DeliveryError {
  const header = headers.get("Retry-After") ?? "";
  const isSeconds = /^[\d.]+$/.test(header);
  const afterMs = (isSeconds ? 1000 * Number(header) : Date.parse(header) - Date.now()) || 0;
  if (status === 429 || status === 408 || status >= 500)
    return new DeliveryError(`The service answered ${status}.`, "later", Math.max(afterMs, 1000 * retryAfterSeconds));
  return new DeliveryError(`The service refused it (${status}).${adviceFor(status)}`, "never");
}

function adviceFor(status: number): string {
  if (status < 400) return " Its address redirects: check it, and add the channel again.";
  return [401, 403, 404, 410].includes(status)
    ? " Its token, password or address may be wrong or revoked: add the channel again."
    : "";
}

/**
 * Calls `send`, and throws unless the status says that the service accepted the post. `explain` may recognise a refusal
 * by its words. Any other 401 or 403 gets a second try, because ntfy keeps one user for each client address, so posts
 * that overlap can unseat each other.
 */
export async function accepted(
  send: () => Promise<Response>,
  explain?: (reply: string) => DeliveryError | null,
): Promise<undefined> {
  for (let tries = 1; ; tries += 1) {
    const response = await send();
    if (explain && !response.ok) {
      const reply = await response.text().catch(() => "");
      const explained = reply && explain(reply);
      if (explained) throw explained;
    } else {
      await response.body?.cancel();
    }
    if (response.ok) return;
    if (tries > 1 || ![401, 403].includes(response.status)) throw deliveryErrorOf(response);
    // The pause varies, so that two channels do not meet again.
    await Bun.sleep(SECOND_TRY_MS * (1 + Math.random()));
  }
}

/** Cuts a text to what takes at most `bytes` in JSON. */
export function withinBytes(text: string, bytes: number): string {
  let kept = text.slice(0, bytes);
  while (Buffer.byteLength(JSON.stringify(kept)) > bytes - 10) kept = kept.slice(0, Math.floor(kept.length * 0.9));
  return kept === text ? text : `${kept.toWellFormed()}…`;
}
