import type { Hono } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { FailureCode } from "../core/model/failure";
import type { ErrorReply } from "../core/model/replies";
import { Failure } from "../system/errors";
import { logFault } from "../system/log";

const STATUS: Record<FailureCode, ContentfulStatusCode> = {
  bad_request: 400,
  ambiguous: 400,
  muted: 400,
  timeout: 400,
  tailscale: 400,
  git: 400,
  not_fetched: 400,
  no_process_table: 400,
  no_secret: 400,
  failed: 400,
  bad_file: 400,
  bad_encoding: 400,
  bad_home: 400,
  bad_prices: 400,
  foreign_file: 400,
  read_only: 400,
  folder_blocked: 400,
  certificate: 400,
  damaged: 400,
  newer_database: 400,
  deleted: 400,
  running: 400,
  not_running: 400,
  no_reply: 400,
  not_stopped: 400,
  listen: 400,
  no_service: 400,
  not_installed: 400,
  no_source: 400,
  broken: 400,
  rolled_back: 400,
  unauthorized: 401,
  bad_code: 401,
  forbidden: 403,
  bad_origin: 403,
  bad_host: 403,
  not_found: 404,
  ended: 409,
  settled: 409,
  unable: 409,
  dialog_open: 409,
  draft: 409,
  elsewhere: 409,
  busy: 409,
  background: 409,
  not_working: 409,
  refused: 409,
  trust_dialog: 409,
  too_large: 413,
  rate_limited: 429,
  terminal: 502,
  not_started: 502,
  unreachable: 502,
  channel: 502,
  unconfirmed: 504,
};

function errorReply(code: string, message: string): ErrorReply {
  return { error: { code, message } };
}

export function withJsonErrors(app: Hono): Hono {
  return app
    .notFound((context) => context.json(errorReply("not_found", "There is no such route."), 404))
    .onError((error, context) => {
      if (error instanceof Failure) {
        // A newer host may report a code that is not listed here.
        return context.json(errorReply(error.code, error.message), STATUS[error.code] ?? 400);
      }
      logFault(`${context.req.method} ${context.req.path} failed`, error);
      return context.json(errorReply("internal", `The daemon failed: ${error.message}`), 500);
    });
}
