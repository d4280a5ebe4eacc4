import * as v from "valibot";

/** Agents change their formats without notice: a field of an unexpected type counts as absent. */
export function maybe<Output>(schema: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output | undefined> {
  return v.fallback(v.optional(schema), undefined);
}

export const Text = maybe(v.pipe(v.string(), v.nonEmpty()));
export const Flag = maybe(v.boolean());

/** A name, id or path. Anything longer than a path can be is not one. */
export const Label = maybe(v.pipe(v.string(), v.nonEmpty(), v.maxLength(4096)));
export const AbsolutePath = maybe(v.pipe(v.string(), v.regex(/^\/[^\0]*$/), v.maxLength(4096)));

/** Session ids end up in file names and routes. */
export const SessionId = v.pipe(v.string(), v.regex(/^\w[\w.-]{0,127}$/));

/** A tool's input, which should be an object. */
export function fieldsOf(input: unknown): Record<string, unknown> {
  return typeof input === "object" && input !== null && !Array.isArray(input) ? { ...input } : {};
}
