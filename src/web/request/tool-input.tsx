import type { JSX } from "preact";
import { Code } from "../content/code";
import { Revealed } from "../content/text";

const LONGEST_SHORT = 80;

interface Fields {
  short: [string, string][];
  long: [string, unknown][];
}

/** Sorts a call's JSON input by length. The result is null unless the input is an object with fields. */
export function fieldsOf(input: string): Fields | null {
  let parsed: unknown;
  try {
    parsed = JSON.parse(input);
  } catch {
    return null;
  }
  const fields = typeof parsed === "object" && parsed && !Array.isArray(parsed) ? Object.entries(parsed) : [];
  if (fields.length === 0) return null;
  const isShort = ([, value]: [string, unknown]): boolean => JSON.stringify(value).length <= LONGEST_SHORT;
  return {
    short: fields.filter(isShort).map(([name, value]) => [name, JSON.stringify(value)]),
    long: fields.filter((field) => !isShort(field)),
  };
}

/** Short fields come first, since one such as `force` would be missed after a long text. */
export function ToolInput({ input, tool }: { input: string; tool: string }): JSX.Element {
  const fields = fieldsOf(input);
  if (!fields) return <Code text={input} language="json" label={tool} wraps />;
  const lines = fields.short.map(([name, value]) => `${JSON.stringify(name)}: ${value}`);
  return (
    <>
      {lines.length > 0 && <Code text={lines.join("\n")} language="json" label={tool} wraps />}
      {fields.long.map(([name, value]) => (
        <div>
          <p class="note">
            <Revealed text={name} />
          </p>
          {typeof value === "string" ? (
            <Code text={value} wraps />
          ) : (
            <Code text={JSON.stringify(value, null, 2)} language="json" wraps />
          )}
        </div>
      ))}
    </>
  );
}
