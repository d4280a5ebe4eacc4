import { expect, test } from "bun:test";
import { fakeClock } from "../../tests/harness/clock";
import { FakeBanners } from "../../tests/harness/fakes";
import { TestLedger } from "../../tests/harness/ledger";
import { openDatabase } from "../store/database";
import { StoredValue } from "../store/stored-value";
import { withDefaults } from "../system/config";
import { startNotices } from "./notices";

const ID = "agent:api";
const filled = (ledger, percent) => ledger.describe(ID, { context: { tokens: 1, window: 1, percent } }, "daemon");

test.each([
  ["the daemon stops", ({ stop }) => stop()],
  ["it is clicked", ({ banners }) => banners.shown[0].click(null)],
  ["its session ends", ({ ledger }) => ledger.tell(ID, { kind: "exited", pid: null, reason: "closed" })],
  ["the context is compacted", ({ ledger }) => filled(ledger, 10)],
  ["half a day has passed", ({ clock }) => clock.advance(12 * 3_600_000, 3_600_000)],
])("a notice's banner is withdrawn once, when %s", async (_when, happen) => {
  using clock = fakeClock(Date.now());
  const database = openDatabase(":memory:");
  const [ledger, banners] = [new TestLedger(database), new FakeBanners()];
  const stop = startNotices({
    ledger,
    banners,
    indexScheduler: { limits: new StoredValue(database, "limits", []), onDigest() {} },
    clicks: { goTo() {} },
    given: new StoredValue(database, "given", []),
    config: () => withDefaults({ notices: { contextPercent: 80 } }),
  });
  ledger.work(ID);
  filled(ledger, 90);
  expect([banners.shown.length, banners.withdrawn]).toEqual([1, []]);
  await happen({ stop, banners, ledger, clock });
  expect(banners.withdrawn).toEqual([banners.shown[0].id]);
  stop();
  expect(banners.withdrawn).toHaveLength(1);
});
