import { ASIDE, inputOf, isBilled, isGap, kindOf, type PackedUsage, sizeOf } from "./usage-record";

/** A reply and the record of its request are written at nearly the same moment. */
const SAME_MOMENT_MS = 10_000;
const COUNTS = [4, 5, 6, 7, 8] as const;

/**
 * A session's requests, without what two of its records both tell of. Records that share a key are one already; these
 * are the overlaps that no key shows. All stay stored, so the result does not depend on the order of reading.
 */
export function withoutOverlaps(requests: PackedUsage[]): PackedUsage[] {
  const mayOverlap = (request: PackedUsage): boolean => kindOf(request) !== undefined || request[0].includes(" ");
  if (!requests.some(mayOverlap)) return requests;
  return withoutFilledGaps(withoutLedgerTwins(withoutEchoes(requests)));
}

/** A side conversation's copy of a reply has the reply's id, which starts its key, but may have another time. */
function withoutEchoes(requests: PackedUsage[]): PackedUsage[] {
  const idOf = ([key]: PackedUsage): string => key.split(" ", 1)[0] + (key.split("#")[1] ?? "");
  const rankOf = (request: PackedUsage): number => (kindOf(request) === "echo" ? 2 : request[3] & ASIDE ? 1 : 0);
  const copies = new Set<PackedUsage>();
  for (const same of Map.groupBy(requests, idOf).values()) {
    if (same.length < 2) continue;
    // Where one conversation uses an id twice, the id alone shows nothing.
    const reused = new Set(same.map((request) => `${request[9]} ${rankOf(request)}`)).size < same.length;
    // Only an id that looks random is a key by itself.
    const random = same.some(([key]) => !key.includes(" "));
    const inputs = new Set<number>();
    for (const request of same.sort((a, b) => rankOf(a) - rankOf(b) || sizeOf(b) - sizeOf(a) || a[1] - b[1])) {
      const [rank, isTwin] = [rankOf(request), inputs.has(inputOf(request))];
      const idTells = !reused && inputs.size > 0;
      const isCopy = rank === 2 ? isTwin || idTells : rank === 1 && idTells && (isTwin || random);
      if (isCopy) copies.add(request);
      else inputs.add(inputOf(request));
    }
  }
  return requests.filter((request) => !copies.has(request));
}

function withoutLedgerTwins(requests: PackedUsage[]): PackedUsage[] {
  const signatureOf = (request: PackedUsage): string => `${inputOf(request)} ${request[8]}`;
  const told = Map.groupBy(
    requests.filter((request) => kindOf(request) === undefined),
    signatureOf,
  );
  return requests.filter((request) => kindOf(request) !== "ledger" || !told.get(signatureOf(request))?.pop());
}

/** Takes from each sum the requests that are known singly, and drops each gap for which there are figures after all. */
function withoutFilledGaps(requests: PackedUsage[]): PackedUsage[] {
  const sums = requests.filter((request) => kindOf(request) === "sum");
  const ledger = requests.filter((request) => kindOf(request) === "ledger");
  const whole = requests.filter((request) => isBilled(request) && !isGap(request));
  const covers = (sum: PackedUsage, [, at]: PackedUsage): boolean => at >= (sum[10]?.since ?? 0) && at <= sum[1];
  const isNear = (one: PackedUsage, [, at]: PackedUsage): boolean =>
    kindOf(one) !== "sum" && Math.abs(one[1] - at) < SAME_MOMENT_MS;

  return requests.flatMap((request): PackedUsage[] => {
    const kind = kindOf(request);
    if (kind === "silent") return whole.length > 0 ? [] : [request];
    if (kind === "stub")
      return sums.some((sum) => covers(sum, request)) || whole.some((one) => isNear(one, request)) ? [] : [request];
    if (kind !== "sum") return [request];
    const inside = ledger.filter((one) => covers(request, one));
    // The ledger may spell a model differently from the sum.
    const elsewhere = new Set(sums.filter((sum) => sum !== request && sum[1] === request[1]).map((sum) => sum[2]));
    const singles = inside.filter((one) => (elsewhere.size > 0 ? one[2] === request[2] : true));
    const rest: PackedUsage = [...request];
    for (const place of COUNTS)
      rest[place] = Math.max(
        0,
        singles.reduce((left, one) => left - one[place], rest[place]),
      );
    rest[10] = { ...request[10], calls: Math.max(1, (request[10]?.calls ?? 1) - singles.length) };
    return sizeOf(rest) > 0 ? [rest] : [];
  });
}
