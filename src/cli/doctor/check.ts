import type { Environment, Paths } from "../../system/paths";

export interface Context {
  paths: Paths;
  env: Environment;
}

/** People paste findings into bug reports, so none may hold a secret or any text of a session. */
export interface Finding {
  name: string;
  status: "ok" | "warning" | "failure";
  detail: string;
  fix?: string;
  /** A finding has this only if its fix is safe to apply without asking. */
  repair?(): Promise<unknown>;
}

export interface Check {
  name: string;
  run(context: Context): Promise<Finding[]>;
}

export type Verdict = Omit<Finding, "name">;

export function ok(detail: string): Verdict {
  return { status: "ok", detail };
}

export function warning(detail: string, fix: string, repair?: Finding["repair"]): Verdict {
  return { status: "warning", detail, fix, repair };
}

export function failure(detail: string, fix: string, repair?: Finding["repair"]): Verdict {
  return { status: "failure", detail, fix, repair };
}

/** Makes a check with one finding. `judge` returns null where the check does not apply. */
export function check(name: string, judge: (context: Context) => Promise<Verdict | null>): Check {
  return {
    name,
    async run(context) {
      const verdict = await judge(context);
      return verdict ? [{ name, ...verdict }] : [];
    },
  };
}
