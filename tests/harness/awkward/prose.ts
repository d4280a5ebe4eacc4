// The prompts, plans, questions and replies of the awkward sessions.
import { DEEP_FOLDER } from "./code";

const FENCE = "```";

const WIDE_TABLE = `| Currency | Provider | Invoices | Mismatched | Ledger total | Provider total | Difference | p95 (ms) | First seen | Owner |
| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | --- | --- |
| JPY | Stripe | 1088 | 1088 | 1,204,550,000 | 12,045,500 | +9900.0% | 412 | 2026-03-02 | payments-platform |
| KRW | Adyen | 342 | 342 | 880,120,000 | 8,801,200 | +9900.0% | 1288 | 2026-04-17 | payments-platform |
| KWD | Adyen | 57 | 57 | 91,430 | 914,300 | -90.0% | 96 | 2026-05-30 | regional-finance |
| EUR | Mollie | 48211 | 0 | 310,442,918 | 310,442,918 | 0.0% | 233 | never | checkout |`;

export const PLAN = `# Move invoices to minor units

Invoices store \`amount\` as a float, so **yen and dinars are off by a factor of 100 or 10**. This plan moves them to integers with no downtime.

## What is affected

${WIDE_TABLE}

## Steps

### 1. Add the column

- Add \`amount_minor\`, which may be null at first
  - No default, so that Postgres does not rewrite the table
  - Build its index \`CONCURRENTLY\`
    - That takes about 40 minutes on the primary
- Write both columns from \`${DEEP_FOLDER}/ledger-writer.ts\`

${FENCE}sql
ALTER TABLE invoices ADD COLUMN amount_minor bigint;
CREATE INDEX CONCURRENTLY invoices_unconverted ON invoices (created_at, id) WHERE amount_minor IS NULL AND voided_at IS NULL;
${FENCE}

### 2. Copy the old rows

1. Copy in batches of 500
   1. Pause while the replicas lag by more than two seconds
   2. Keep the last id, so that the job can resume
2. Compare the totals of each currency with the provider's

${FENCE}ts
for await (const batch of invoices.unconverted({ size: 500 })) {
  await invoices.update(batch.map(({ id, amount, currency }) => ({ id, amountMinor: toMinorUnits({ amount, currency }) })));
  await replicas.caughtUp({ maxLagMs: 2_000 });
}
${FENCE}

### 3. Switch the reads

- Turn on \`invoices.read_minor\` for 1%, then 10%, then everyone
- Watch the *mismatch* panel for a day at each stage

## Risks

> Exports that finance has already sent stay wrong. They have to be issued again by hand.

### Rolling back

Turn the flag off. The old column is written until the last step, so nothing is lost.

## Checks

- [x] The failing case has a test
- [ ] A month of production data reconciles on staging
- [ ] Drop \`amount\` after two clean closes
`;

const option = (label, description) => ({ label, description });

export const QUESTIONS = [
  {
    question: "Where should a half-finished checkout be kept when the app goes to the background?",
    header: "Storage",
    multiSelect: false,
    options: [
      option("On the device (Recommended)", "Works offline, but a customer who changes phones starts again"),
      option("On the server", "Follows the customer everywhere, and needs a new table and a job that expires old rows"),
      option("Nowhere", "As it is today"),
    ],
  },
  {
    question: "Which payment methods should the first release offer?",
    header: "Payments",
    multiSelect: true,
    options: [
      option("Cards", "Visa, Mastercard and American Express, with 3-D Secure"),
      option("Apple Pay", "Needs a merchant certificate"),
      option("Bank transfer", "Settles in up to three days"),
      option("Invoice", "For business customers only"),
    ],
  },
  {
    question: "结账页面的默认语言应该如何选择？",
    header: "语言",
    multiSelect: false,
    options: [
      option("跟随系统", "使用手机的语言设置，不支持时显示英文"),
      option("简体中文", "所有中国大陆的用户都默认看到简体中文，之后可以在设置里修改"),
    ],
  },
];

const TICKETS = Array.from(
  { length: 24 },
  (_, index) =>
    `Ticket ${4100 + index}: a customer in ${["Osaka", "Seoul", "Kuwait City"][index % 3]} says that invoice INV-2026-${7310 + index * 7} does not match their card statement, and support has no way to correct it.`,
);

export const LONG_PROMPT = `Finance cannot close the month, because the reconciliation flags every invoice that is not in euros or dollars. Find the cause before you change anything, and do not touch the exports.

Here is what support has collected:

${TICKETS.join("\n")}

The dashboard is at https://grafana.example.org/d/billing-reconciliation/overview?orgId=1&from=now-30d&to=now&var-currency=JPY&var-currency=KRW&var-provider=All`;

export const CHINESE_PROMPT = "日元发票的金额还是不对，请看这张截图。修好以后请用中文总结一下原因。";

export const CHINESE_REPLY =
  "原因是 `toMinorUnits` 假设**所有货币都有两位小数**。日元和韩元没有小数位，所以金额被放大了一百倍；科威特第纳尔有三位小数，所以被缩小到了十分之一。";

export const FINDINGS = `## What I found

The test fails because [the conversion](src/money.ts:10) multiplies every amount by 100. It is called from [stripe.ts](${DEEP_FOLDER}/stripe.ts:42) and eight other providers.

${WIDE_TABLE}

${FENCE}
+------------+      +----------------+      +----------------+      +------------------+      +-----------+
|  Provider  | ---> |  toMinorUnits  | ---> |   Reconciler   | ---> |  Monthly report  | ---> |  Finance  |
+------------+      +----------------+      +----------------+      +------------------+      +-----------+
                        x 100, always               ^
                                                    +---- Ledger
${FENCE}

The query that finds them:

${FENCE}ts
const suspects = await db.invoices.findMany({ where: { currency: { notIn: ["EUR", "USD", "GBP"] }, voidedAt: null }, orderBy: { createdAt: "desc" } });
console.table(suspects.map(({ id, amount, currency }) => ({ id, amount, currency })));
${FENCE}`;
