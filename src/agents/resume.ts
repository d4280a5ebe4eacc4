import { resolve } from "node:path";
import type { Details, Signal } from "../core/state/signal";
import { type Environment, userHome } from "../system/paths";
import type { Agent } from "./agent";

export interface FolderVariable {
  name: string;
  value: string;
  /**
   * The agent uses this folder by default. The variable is then left unset, since setting it can move other files or a
   * login.
   */
  usual: boolean;
}

/**
 * Returns a list of the one variable, or an empty list if the folder is not known. `usual` is relative to the user's
 * home.
 */
export function folderVariable(name: string, value: string | undefined, usual: string): FolderVariable[] {
  return value ? [{ name, value, usual: resolve(value) === resolve(userHome(process.env), usual) }] : [];
}

/** The command that reopens a session in its own folders, from a shell whose variables are like `env`. */
export function resumeCommand(
  agent: Agent,
  session: string,
  details: Details,
  env: Environment = process.env,
): string[] {
  const variables = agent.folderVariables?.(details) ?? [];
  const misleading = variables.filter(
    ({ name, value, usual }) => usual && resolve(env[name] || value) !== resolve(value),
  );
  const settings = [
    ...misleading.flatMap(({ name }) => ["-u", name]),
    ...variables.flatMap(({ name, value, usual }) => (usual ? [] : `${name}=${value}`)),
  ];
  return [...(settings.length > 0 ? ["env", ...settings] : []), agent.program, ...agent.resume(session)];
}

/** A session's details once these signals have been applied. */
export function detailsAfter(before: Details | undefined, signals: Signal[]): Details {
  const told = signals.flatMap((signal) => (signal.kind === "described" ? Object.entries(signal.details) : []));
  return { ...before, ...Object.fromEntries(told.filter(([, value]) => value !== undefined)) };
}
