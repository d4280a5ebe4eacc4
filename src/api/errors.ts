import type { Hono } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { ErrorReply } from "../core/model/replies";
import { Failure } from "../system/errors";
import { logFault } from "../system/log";

/** Any other failure is the request's fault: 400. */
const CODES_BY_STATUS: [ContentfulStatusCode, string[]][] = [
  [401, ["unauthorized", "bad_code"]],
  [403, ["forbidden", "bad_origin", "bad_host"]],
  [404, ["not_found"]],
  [
    409,
    [
      "ended",
      "settled",
      "unable",
      "dialog_open",
      "draft",
      "elsewhere",
      "refused",
      "busy",
      "background",
      "not_working",
      "trust_dialog",
    ],
  ],
  [413, ["too_large"]],
  [429, ["rate_limited"]],
  [502, ["terminal", "not_started", "unreachable", "channel"]],
  [504, ["unconfirmed"]],
];

function errorReply(code: string, message: string): ErrorReply {
  return { error: { code, message } };
}

export function withJsonErrors(app: Hono): Hono {
  return app
    .notFound((context) => context.json(errorReply("not_found", "There is no such route."), 404))
    .onError((error, context) => {
      if (error instanceof Failure) {
        const [status = 400] = CODES_BY_STATUS.find(([, codes]) => codes.includes(error.code)) ?? [];
        return context.json(errorReply(error.code, error.message), status);
      }
      logFault(`${context.req.method} ${context.req.path} failed`, error);
      return context.json(errorReply("internal", `The daemon failed: ${error.message}`), 500);
    });
}
