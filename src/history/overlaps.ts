import {
  ASIDE,
  AT,
  CACHE_READ,
  CACHE_WRITE,
  CACHE_WRITE_HOUR,
  FILE,
  FLAGS,
  INPUT,
  inputOf,
  isBilled,
  isGap,
  KEY,
  kindOf,
  MODEL,
  MORE,
  OUTPUT,
  type PackedUsage,
  sizeOf,
} from "./usage-record";

/** A reply and the record of its model call are written at nearly the same moment. */
const SAME_MOMENT_MS = 10_000;
const COUNTS = [INPUT, CACHE_READ, CACHE_WRITE, CACHE_WRITE_HOUR, OUTPUT] as const;

/** Among copies of a reply, the lowest rank is kept. */
const MAIN_RANK = 0;
const ASIDE_RANK = 1;
const ECHO_RANK = 2;

function rankOf(record: PackedUsage): number {
  if (kindOf(record) === "echo") return ECHO_RANK;
  return record[FLAGS] & ASIDE ? ASIDE_RANK : MAIN_RANK;
}

/**
 * Returns a session's usage records without the usage that two of them both tell of. Records that share a key have been
 * merged already, and these are the overlaps that no key shows. All records stay stored, so the result does not depend
 * on the order of reading.
 */
export function withoutOverlaps(records: PackedUsage[]): PackedUsage[] {
  const mayOverlap = (record: PackedUsage): boolean => kindOf(record) !== undefined || record[KEY].includes(" ");
  if (!records.some(mayOverlap)) return records;
  return withoutFilledGaps(withoutLedgerTwins(withoutEchoes(records)));
}

/** A side conversation's copy of a reply has the reply's id, which starts its key, but may have another time. */
function withoutEchoes(records: PackedUsage[]): PackedUsage[] {
  const idOf = ([key]: PackedUsage): string => key.split(" ", 1)[0] + (key.split("#")[1] ?? "");
  const copies = new Set<PackedUsage>();
  for (const same of Map.groupBy(records, idOf).values()) {
    if (same.length < 2) continue;
    // Where one conversation uses an id twice, the id alone shows nothing.
    const reused = new Set(same.map((record) => `${record[FILE]} ${rankOf(record)}`)).size < same.length;
    // Only an id that looks random is a key by itself.
    const random = same.some(([key]) => !key.includes(" "));
    const inputs = new Set<number>();
    for (const record of same.sort((a, b) => rankOf(a) - rankOf(b) || sizeOf(b) - sizeOf(a) || a[AT] - b[AT])) {
      const rank = rankOf(record);
      const isTwin = inputs.has(inputOf(record));
      const idTells = !reused && inputs.size > 0;
      const isCopy = rank === ECHO_RANK ? isTwin || idTells : rank === ASIDE_RANK && idTells && (isTwin || random);
      if (isCopy) copies.add(record);
      else inputs.add(inputOf(record));
    }
  }
  return records.filter((record) => !copies.has(record));
}

/**
 * Drops each ledger record for which the transcript has one with the same counts. Each of those stands for only one.
 */
function withoutLedgerTwins(records: PackedUsage[]): PackedUsage[] {
  const signatureOf = (record: PackedUsage): string => `${inputOf(record)} ${record[OUTPUT]}`;
  const told = Map.groupBy(
    records.filter((record) => kindOf(record) === undefined),
    signatureOf,
  );
  return records.filter((record) => kindOf(record) !== "ledger" || !told.get(signatureOf(record))?.pop());
}

/** Takes from each sum the calls that are known singly, and drops each gap for which there are figures after all. */
function withoutFilledGaps(records: PackedUsage[]): PackedUsage[] {
  const sums = records.filter((record) => kindOf(record) === "sum");
  const ledger = records.filter((record) => kindOf(record) === "ledger");
  const whole = records.filter((record) => isBilled(record) && !isGap(record));
  const covers = (sum: PackedUsage, [, at]: PackedUsage): boolean => at >= (sum[MORE]?.since ?? 0) && at <= sum[AT];
  const isNear = (one: PackedUsage, [, at]: PackedUsage): boolean =>
    kindOf(one) !== "sum" && Math.abs(one[AT] - at) < SAME_MOMENT_MS;

  return records.flatMap((record): PackedUsage[] => {
    const kind = kindOf(record);
    if (kind === "silent") return whole.length > 0 ? [] : [record];
    if (kind === "stub") {
      const isFilled = sums.some((sum) => covers(sum, record)) || whole.some((one) => isNear(one, record));
      return isFilled ? [] : [record];
    }
    if (kind !== "sum") return [record];
    const inside = ledger.filter((one) => covers(record, one));
    // The ledger may spell a model differently from the sum, so names are compared only if the run used several models.
    const hasOtherModels = sums.some((sum) => sum !== record && sum[AT] === record[AT]);
    const singles = hasOtherModels ? inside.filter((one) => one[MODEL] === record[MODEL]) : inside;
    const rest: PackedUsage = [...record];
    for (const field of COUNTS) {
      const left = singles.reduce((amount, one) => amount - one[field], rest[field]);
      rest[field] = Math.max(0, left);
    }
    rest[MORE] = { ...record[MORE], calls: Math.max(1, (record[MORE]?.calls ?? 1) - singles.length) };
    return sizeOf(rest) > 0 ? [rest] : [];
  });
}
