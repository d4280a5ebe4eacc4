import { afterEach, expect, setSystemTime, test } from "bun:test";
import { once } from "node:events";
import { Watchers } from "./watchers";

const phone = { id: "phone" };
const staying = () => new AbortController().signal;

afterEach(() => void setSystemTime());

test("a device watches between two polls, but not once the next is overdue", async () => {
  setSystemTime(1_000_000);
  const watchers = new Watchers();
  expect(await watchers.poll(phone, staying(), async () => watchers.devices())).toEqual([phone]);
  setSystemTime(1_004_000);
  expect(watchers.devices()).toEqual([phone]);
  setSystemTime(1_006_000);
  expect(watchers.devices()).toEqual([]);
});

test.each([
  ["leaves", (_watchers, request) => request.abort()],
  ["is cut off", (watchers) => watchers.cutOff(phone)],
])("a device that %s during a poll stops watching at once", async (_how, end) => {
  const [watchers, request] = [new Watchers(), new AbortController()];
  await watchers.poll(phone, staying(), async () => null);
  const poll = watchers.poll(phone, request.signal, (cut) => once(cut, "abort"));
  end(watchers, request);
  await poll;
  expect(watchers.devices()).toEqual([]);
});
