import type { Diagnosis } from "../../core/model/replies";
import { readRecord } from "../../install/record";
import { PLATFORM } from "../../system/platform";
import { Client } from "../client";
import type { Context } from "./check";

/** Only the daemon can tell what it is able to reach: it has its own environment and permissions. */
export function diagnosis({ paths }: Context): Promise<Diagnosis | null> {
  return new Client(paths).get<Diagnosis>("/diagnosis").catch(() => null);
}

export function isMac({ paths }: Context): boolean {
  return (readRecord(paths)?.system ?? PLATFORM) === "darwin";
}
