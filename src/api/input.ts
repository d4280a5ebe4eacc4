// Reads and validates the bodies and query parameters of HTTP requests.
import type { Context, MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import * as v from "valibot";
import type { Device } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { isTooDeep, TOO_DEEP } from "../system/json";

declare module "hono" {
  interface ContextVariableMap {
    /** A route sets `session` and `action` to tell `recordAction` what it did. */
    session: string | undefined;
    action: string | undefined;
    /** A request on the socket has no device. */
    device: Device | undefined;
  }
}

const MAX_BODY_BYTES = 256_000;

export const Count = v.optional(
  v.pipe(v.string(), v.regex(/^\d{1,15}$/, "must be a whole number"), v.transform(Number)),
);

/** The id that a client gives a prompt, so that it can safely repeat the call. */
export const SendId = v.optional(
  v.pipe(v.string("must be text"), v.nonEmpty("cannot be empty"), v.maxLength(128, "can have at most 128 characters")),
);

export function limitBody(maxSize = MAX_BODY_BYTES): MiddlewareHandler {
  return bodyLimit({
    maxSize,
    onError() {
      throw new Failure("too_large", `The request's body is over the limit of ${maxSize / 1000} kB.`);
    },
  });
}

export function checked<Output>(schema: v.GenericSchema<unknown, Output>, input: unknown): Output {
  const result = v.safeParse(schema, input);
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new Failure("bad_request", `${v.getDotPath(issue) ?? "The request"}: ${issue.message}.`);
}

/** An empty body counts as `{}`. */
export async function bodyOf<Output>(context: Context, schema: v.GenericSchema<unknown, Output>): Promise<Output> {
  const text = (await context.req.text()).trim();
  let body: unknown;
  try {
    body = JSON.parse(text || "{}");
  } catch {
    throw new Failure("bad_request", "The request's body is not JSON.");
  }
  if (isTooDeep(body)) throw new Failure("bad_request", `The request's body is ${TOO_DEEP}.`);
  return checked(schema, body);
}

/** A query parameter is on unless it is absent, `0` or `false`. */
export function isOn(value: string | undefined): boolean {
  return value !== undefined && value !== "0" && value !== "false";
}

/** A name that the user gives to a host or a channel. */
export const Label = v.pipe(
  v.string(),
  v.regex(/^[\w[][\w.@:%[\]-]{0,99}$/, "must be one word of letters, digits, dots or dashes"),
);
