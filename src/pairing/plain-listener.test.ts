import { expect, test } from "bun:test";
import { fakeClock } from "../../tests/harness/clock";
import { PlainListener } from "./plain-listener";

const MINUTE = 60_000;

function listener() {
  const plain = new PlainListener(
    () => new Response(),
    () => {},
  );
  const pair = (name, token) => plain.pair(plain.invite("control", Date.now() + MINUTE).split("=")[1], name, token);
  return { plain, pair, [Symbol.dispose]: () => plain.close() };
}

test("a device lapses after an hour without a request, and the listener closes with the last", async () => {
  using clock = fakeClock(1e12);
  using desk = listener();
  const [used] = [desk.pair("Used"), desk.pair("Left")];
  await clock.advance(40 * MINUTE, MINUTE);
  desk.plain.holderOf(used.token);
  await clock.advance(40 * MINUTE, MINUTE);
  expect(desk.plain.list()).toEqual([used.device]);
  await clock.advance(40 * MINUTE, MINUTE);
  expect([desk.plain.origin, desk.plain.holderOf(used.token)]).toEqual([null, null]);
});

test("devices do not pile up, and the one in use stays", () => {
  using desk = listener();
  const { token, device } = desk.pair("Used");
  for (let load = 0; load < 20; load += 1) {
    desk.pair("Panel");
    expect(desk.pair("Again", token)).toEqual({ token, device });
  }
  expect(desk.plain.list()).toHaveLength(8);
});
