import { afterEach, expect, setSystemTime, test } from "bun:test";
import { newPushKeys } from "./drivers/push";
import { NO_CONTACT, signerFor, subjectFor } from "./vapid";

const HOUR_MS = 3_600_000;

afterEach(() => void setSystemTime());

test.each([
  ["https://desk.tail1234.ts.net:7465", "https://desk.tail1234.ts.net"],
  ["https://Desk.example.org.", "https://desk.example.org"],
  ["https://local.example.org", "https://local.example.org"],
  ["https://127.0.0.1:7465", NO_CONTACT],
  ["https://203.0.113.7", NO_CONTACT],
  ["https://[::1]:7465", NO_CONTACT],
  ["https://localhost:7465", NO_CONTACT],
  ["https://Desk.local.:7465", NO_CONTACT],
  ["https://desk.home.arpa", NO_CONTACT],
  ["https://desk", NO_CONTACT],
  ["", NO_CONTACT],
])("a page at %p signs as %s", (address, subject) => {
  expect(subjectFor(address)).toBe(subject);
});

test("a token is kept for hours, and renewed before it ends or when the clock is set back", async () => {
  const sign = signerFor("https://push.example.org/x", { ...(await newPushKeys()), subject: NO_CONTACT });
  const start = Date.parse("2030-01-01T00:00:00Z");
  async function hoursLeftAt(hours) {
    setSystemTime(start + hours * HOUR_MS);
    const { exp } = JSON.parse(Buffer.from((await sign()).split(".")[1], "base64url"));
    return (exp * 1000 - Date.now()) / HOUR_MS;
  }
  const left = [];
  for (const hours of [0, 1, 5, 7, -48]) left.push(await hoursLeftAt(hours));
  expect(left).toEqual([12, 11, 7, 12, 12]);
});
