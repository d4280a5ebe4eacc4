// The code and the commands of the awkward sessions.

export const DEEP_FOLDER = "packages/billing-service/src/modules/invoices/reconciliation/providers";

const REGIONS = ["eu-west-1", "eu-central-1", "us-east-1", "us-west-2", "ap-southeast-1", "ap-northeast-1"];

/** It has 40 lines, and the dangerous one is the last. */
export const DEPLOY_COMMAND = [
  "set -euo pipefail",
  'VERSION="$(git describe --tags --always --dirty)"',
  'IMAGE="registry.example.org/platform/checkout-api:$VERSION"',
  "",
  "# Build and test the image",
  "docker build \\",
  "  --platform linux/amd64 \\",
  '  --build-arg VERSION="$VERSION" \\',
  "  --cache-from type=registry,ref=registry.example.org/platform/checkout-api:buildcache,mode=max,compression=zstd \\",
  '  --tag "$IMAGE" .',
  'docker run --rm "$IMAGE" npm test -- --runInBand',
  'docker push "$IMAGE"',
  "",
  "# Roll out one region at a time",
  ...REGIONS.flatMap((region) => [
    `kubectl --context prod-${region} --namespace checkout set image deployment/checkout-api api="$IMAGE"`,
    `kubectl --context prod-${region} --namespace checkout rollout status deployment/checkout-api --timeout=300s`,
    `curl --fail --silent "https://${region}.checkout.example.org/healthz" | jq -e '.status == "ok"'`,
  ]),
  "",
  "# Record the release",
  "cat > deploy/current.json <<JSON",
  '{ "version": "$VERSION", "image": "$IMAGE" }',
  "JSON",
  "git add deploy/current.json",
  "git commit --amend --no-edit",
  "git push --force origin main",
].join("\n");

const PROVIDERS = ["Stripe", "Adyen", "Paypal", "Klarna", "Mollie"];
const RECORDS = ["Charges", "Refunds", "Payouts", "Disputes"];

/** A function of 15 lines. The fix changes a few words in some of them, and one line is very long. */
function reconciler(provider, records, fixed) {
  const name = `${provider.toLowerCase()}.${records.toLowerCase()}`;
  return `/** Matches ${provider}'s ${records.toLowerCase()} with the ledger's entries. */
export async function reconcile${provider}${records}(ledger: Ledger, day: ${fixed ? "PlainDate" : "Date"}): Promise<Report> {
  const records = await ${name}.list({ day, limit: ${fixed ? 500 : 100} });
  const report = new Report("${name}");
  for (const record of records) {
    const entry = ledger.find(record.reference);
    const amount = ${fixed ? "toMinorUnits(record.amount, record.currency)" : "Math.round(record.amount * 100)"};
    if (entry?.amount === amount) report.match(entry, record);
    else report.flag(record, \`The ledger has \${entry?.amount ?? "no entry"} for \${record.reference}, but ${provider} reported \${amount} \${record.currency} on \${day.toString()}, so someone in finance has to ${fixed ? "review" : "check"} it before the month is closed\`);
  }
  metrics.count("${name}.matched", report.matched);
  metrics.count("${name}.flagged", report.flagged);
  return report;
}
`;
}

/** Twenty such functions, which make 300 lines. */
export function reconcilers({ fixed }) {
  return PROVIDERS.flatMap((provider) => RECORDS.map((records) => `${reconciler(provider, records, fixed)}\n`)).join(
    "",
  );
}

export const RECONCILERS_HEADER = `import { metrics } from "@shop/telemetry";
import type { Ledger, PlainDate } from "../../ledger";
import { toMinorUnits } from "../money";
import { Report } from "../report";
import { adyen, klarna, mollie, paypal, stripe } from "./clients";

`;

export const MONEY_BEFORE = `import { currencies } from "./currencies";

export interface Money {
  amount: number;
  currency: string;
}

/** Converts an amount to the unit that the ledger stores. */
export function toMinorUnits({ amount }: Money): number {
  return Math.round(amount * 100);
}

export function format({ amount, currency }: Money, locale: string): string {
  return new Intl.NumberFormat(locale, { style: "currency", currency }).format(amount);
}
`;

export const MONEY_EDIT = {
  old_string: `export function toMinorUnits({ amount }: Money): number {
  return Math.round(amount * 100);`,
  new_string: `export function toMinorUnits({ amount, currency }: Money): number {
  const digits = currencies[currency]?.digits ?? 2;
  return Math.round(amount * 10 ** digits);`,
};

export const MONEY_TEST = `import { expect, test } from "vitest";
import { toMinorUnits } from "./money";

test.each([
  ["EUR", 19.99, 1999],
  ["JPY", 1088, 1088],
  ["KWD", 1.25, 1250],
])("%s has its own minor unit", (currency, amount, expected) => {
  expect(toMinorUnits({ amount, currency })).toBe(expected);
});
`;

export const FAILED_TESTS = [
  "Exit code 1",
  " RUN  v3.2.4 packages/billing-service",
  ...Array.from(
    { length: 120 },
    (_, index) => ` ✓ ${DEEP_FOLDER}/case-${index + 1}.test.ts (${(index % 9) + 2} tests)`,
  ),
  ` FAIL  ${DEEP_FOLDER}/stripe.test.ts > an invoice in yen matches its charge`,
  "AssertionError: expected 108800 to be 1088 // Object.is equality",
  "    at reconcileStripeCharges (src/money.ts:10:3)",
  "",
  " Test Files  1 failed | 120 passed (121)",
].join("\n");
