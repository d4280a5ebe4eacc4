import type { ErrorReply } from "../core/model/replies";

import { readStored, writeStored } from "./stored";

const REPLY_MS = 20_000;

class ApiError extends Error {
  readonly code: string;

  constructor({ code, message }: ErrorReply["error"]) {
    super(message);
    this.code = code;
  }
}

/**
 * On this computer the token goes in a header, because a cookie would be sent to every other port too. Storage belongs to
 * one port. A phone has a cookie, which scripts cannot read.
 */
export function keepToken(token: string): void {
  writeStored("token", token);
}

/** A GET, or with a body a POST. */
export async function call<Reply>(
  route: string,
  body?: object,
  limitMs = REPLY_MS,
  cancelled?: AbortSignal,
): Promise<Reply> {
  const token = readStored<string>("token");
  const headers = {
    ...(body && { "Content-Type": "application/json" }),
    ...(token && { Authorization: `Bearer ${token}` }),
  };
  const init = { headers, ...(body && { method: "POST", body: JSON.stringify(body) }) };
  // Safari has AbortSignal.any only from 17.4.
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, limitMs);
  cancelled?.addEventListener("abort", abort);
  // With the cache in use, Chromium makes a request wait for another tab's to the same address.
  const response = await fetch(`/v1${route}`, { ...init, cache: "no-store", signal: request.signal }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  clearTimeout(timer);
  cancelled?.removeEventListener("abort", abort);
  if (response?.ok && reply) return reply;
  const message = `Your computer did not answer${body ? ", so this may not have arrived" : ""}.`;
  throw new ApiError(reply?.error ?? { code: "offline", message });
}

export function isCode(error: unknown, code: string): boolean {
  return error instanceof ApiError && error.code === code;
}

/** Whether the same call may well succeed in a moment. */
export function isPassing(error: unknown): boolean {
  return ["offline", "unreachable", "rate_limited", "unconfirmed", "internal"].some((code) => isCode(error, code));
}

/** Any other failure may pass too: history, for one, learns of a new session a little after the list does. */
export function retryDelay(error: unknown): number {
  return isPassing(error) ? 3_000 : 15_000;
}
