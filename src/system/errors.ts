import type { FailureCode } from "../core/model/failure";

/** A failure that the user can act on. Its message says how, and needs no stack trace. */
export class Failure extends Error {
  readonly code: FailureCode;

  constructor(code: FailureCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Rebuilds a failure that another Beckon process reported. A newer version may use an unknown code, which is kept. */
export function receivedFailure(code: string, message: string): Failure {
  return new Failure(code as FailureCode, message);
}

export function isFailure(error: unknown, ...codes: FailureCode[]): error is Failure {
  return error instanceof Failure && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns the code of an error from the system or a library, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Runs a file operation, and gives null where the file is not there. */
export function unlessMissing<T>(operation: () => T): T | null {
  try {
    return operation();
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return null;
    throw error;
  }
}
