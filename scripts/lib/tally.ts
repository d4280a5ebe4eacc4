// Sums up the JUnit reports of several runs of `bun test`.

export interface Outcome {
  lane: string;
  /** The exit status of `bun test`. */
  status: number;
  /** The JUnit report, which is empty if the run wrote none. */
  report: string;
}

const CASE = /<testcase name="([^"]*)" classname="([^"]*)"[^>]*?(?:\/>|>(.*?)<\/testcase>)/gs;
const REASON = /\[skipped: ([^\]]+)\]/;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Returns the name under which a skipped suite carries its reason into the report. */
export function skippedName(name: string, reason: string): string {
  return `${name} [skipped: ${reason}]`;
}

function unescaped(text: string): string {
  return text.replace(/&(\w+);/g, (whole, name) => ENTITIES[name] ?? whole);
}

/** The summary's lines give the failures, then the reasons for the skips, then the totals. */
export function summarize(outcomes: Outcome[]): { lines: string[]; ok: boolean } {
  const failures: string[] = [];
  const skips: string[] = [];
  let passed = 0;
  for (const { lane, status, report } of outcomes) {
    const before = failures.length;
    for (const [, name = "", suites = "", body = ""] of report.matchAll(CASE)) {
      // The report names the innermost suite first.
      const title = [...unescaped(suites).split(" > ").reverse(), unescaped(name)].filter(Boolean).join(" > ");
      if (/<(failure|error)\b/.test(body)) failures.push(`Failed in the ${lane} lane: ${title}`);
      else if (body.includes("<skipped")) skips.push(REASON.exec(title)?.[1] ?? "left out by a filter or by `skip`");
      else passed += 1;
    }
    // A run that crashed may have reported nothing, and must not pass for that.
    if (status !== 0 && failures.length === before) failures.push(`The ${lane} lane exited with status ${status}.`);
  }
  const reasons = [...Map.groupBy(skips, (reason) => reason)].map(([why, { length }]) => `Skipped ${length}: ${why}`);
  const totals = `${passed} passed, ${failures.length} failed, ${skips.length} skipped`;
  return { lines: [...failures, ...reasons, totals], ok: failures.length === 0 };
}
