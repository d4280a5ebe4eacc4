import { type JsonOption, print, printJson, warn } from "./output";

/** Prints the result of start, restart or upgrade. The JSON has `warnings` only when there are some, as in `status`. */
export function report({ json }: JsonOption, fields: object, text: string, warnings: string[]): void {
  if (json) {
    printJson(warnings.length > 0 ? { ...fields, warnings } : fields);
  } else {
    for (const warning of warnings) warn(warning);
    print(text);
  }
}
