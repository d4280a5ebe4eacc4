// Asks this machine and other hosts for history, and merges their usage reports.
import { isByTime, type Totals, type UsageReport } from "../core/model/history";
import type { HostInfo } from "../core/model/hosts";
import { byCode } from "../core/text";
import { messageOf } from "../system/errors";
import { Client } from "./client";
import { warn } from "./output";

const REPLY_MS = 80_000;

export interface HostOptions {
  host?: string;
  allHosts?: boolean;
}

/** Returns a reply from each chosen machine. With `--all-hosts`, a host that cannot answer is left out with a warning. */
export async function acrossHosts<Reply>(
  { host, allHosts }: HostOptions,
  route: string,
  query: object,
  local: () => Promise<Reply>,
): Promise<[host: string, reply: Reply][]> {
  const client = new Client();
  const ask = async (name: string): Promise<[string, Reply]> => [
    name,
    name === "local"
      ? await local()
      : await client.get<Reply>(`/hosts/${encodeURIComponent(name)}/${route}?${queryOf(query)}`, REPLY_MS),
  ];
  if (!allHosts) return [await ask(host ?? "local")];
  const { hosts } = await client.get<{ hosts: HostInfo[] }>("/hosts");
  const others = hosts.map(({ name }) =>
    ask(name).catch((error) => {
      warn(`Left out ${name}. ${messageOf(error)}`);
      return null;
    }),
  );
  return (await Promise.all([ask("local"), ...others])).filter((reply) => reply !== null);
}

export function queryOf(fields: object): URLSearchParams {
  return new URLSearchParams(
    Object.entries(fields).flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    ),
  );
}

function addTotals<Sum extends Totals & { waitingSeconds?: number }>(a: Sum, b: Sum): Sum {
  const sum = {
    ...a,
    approximate: a.approximate || b.approximate,
    cost: a.cost === null && b.cost === null ? null : (a.cost ?? 0) + (b.cost ?? 0),
    input: a.input + b.input,
    output: a.output + b.output,
    cacheWrite: a.cacheWrite + b.cacheWrite,
    cacheRead: a.cacheRead + b.cacheRead,
    tokens: a.tokens + b.tokens,
    unpricedTokens: a.unpricedTokens + b.unpricedTokens,
    requests: a.requests + b.requests,
  };
  return a.waitingSeconds === undefined ? sum : { ...sum, waitingSeconds: a.waitingSeconds + (b.waitingSeconds ?? 0) };
}

/** Puts the host's name before each of its warnings, and fills in the fields that an older Beckon does not send. */
export function reportFrom([host, report]: [string, UsageReport]): UsageReport {
  const { uncountedSessions = [], warnings = [] } = report;
  return {
    ...report,
    uncountedSessions,
    warnings: warnings.map((text) => (host === "local" ? text : `On ${host}: ${text}`)),
  };
}

export function mergedReports(a: UsageReport, b: UsageReport): UsageReport {
  const rows = Array.from(Map.groupBy([...a.rows, ...b.rows], ({ key }) => key).values(), (same) => ({
    ...same.reduce(addTotals),
    models: [...new Set(same.flatMap(({ models }) => models))].sort(),
  }));
  const byTime = isByTime(a.grouping);
  rows.sort((x, y) => (byTime ? 0 : (y.cost ?? 0) - (x.cost ?? 0)) || byCode(x.key, y.key));
  return {
    ...a,
    rows,
    totals: addTotals(a.totals, b.totals),
    unpricedModels: [...new Set([...a.unpricedModels, ...b.unpricedModels])],
    malformedLines: a.malformedLines + b.malformedLines,
    uncountedSessions: [...new Set([...a.uncountedSessions, ...b.uncountedSessions])],
    warnings: [...a.warnings, ...b.warnings],
  };
}
