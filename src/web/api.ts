import type { ErrorReply } from "../api/replies";

const REPLY_MS = 20_000;

class ApiError extends Error {
  readonly code: string;

  constructor({ code, message }: ErrorReply["error"]) {
    super(message);
    this.code = code;
  }
}

/** A GET, or with a body a POST. */
export async function call<Reply>(route: string, body?: object, limitMs = REPLY_MS): Promise<Reply> {
  const init = body && { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(`/v1${route}`, { ...init, signal: AbortSignal.timeout(limitMs) }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  if (response?.ok && reply) return reply;
  const message = `Your computer did not answer${body ? ", so this may not have arrived" : ""}.`;
  throw new ApiError(reply?.error ?? { code: "offline", message });
}

export function isCode(error: unknown, code: string): boolean {
  return error instanceof ApiError && error.code === code;
}
