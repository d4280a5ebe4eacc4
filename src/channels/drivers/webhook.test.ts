import { afterAll, beforeEach, expect, test } from "bun:test";
import { slackMessage } from "../slack";
import { ntfy } from "./ntfy";
import { webhook } from "./webhook";

const ALERT = { id: "1", time: "", agent: "claude", project: "shop", state: "approval", title: "shop needs approval" };

let replies;
let requests;
const server = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  fetch({ url, headers }) {
    requests.push({ url, authorization: headers.get("Authorization") });
    const [status, text] = replies.shift() ?? [200, "ok"];
    return new Response(text, { status });
  },
});
beforeEach(() => {
  [replies, requests] = [[], []];
});
afterAll(() => server.stop(true));

function send(format, address = `http://127.0.0.1:${server.port}/hook`) {
  const { secrets } = webhook.prepare({ target: [address], format });
  return webhook.open(secrets).send({ alert: ALERT }, AbortSignal.timeout(30_000));
}

test.each([
  ["50%", "50%"],
  ["%zz%", "%zz%"],
  ["100%cafe", "100%cafe"],
  ["%E9t%C3%A9", "%E9té"],
  ["a%25b%2Fc", "a%b/c"],
  ["5% 🎉", "5% 🎉"],
])("the password %s in a webhook's address is sent as %s", async (typed, meant) => {
  await send("json", `http://ada:${typed}@127.0.0.1:${server.port}/hook`);
  expect(requests).toMatchObject([{ authorization: `Basic ${Buffer.from(`ada:${meant}`).toBase64()}` }]);
});

test.each(["se/cret", "se\\cret", "se#cret", "se?cret", "12/cret"])(
  "the password %s is refused, with how to write it",
  (typed) => {
    expect(() => ntfy.prepare({ target: [`https://ada:${typed}@ntfy.example/topic`] })).toThrow(/^(?!.*cret).*%2F/);
  },
);

test("a token that no header can hold is refused as it is added", () => {
  expect(() => ntfy.prepare({ target: ["https://ntfy.example/topic"], token: "tk_a…" })).toThrow("Copy it again");
});

test.each([401, 403])("a webhook's %d gets one more try", async (status) => {
  replies = [[status, ""]];
  await send("json");
  expect(requests).toHaveLength(2);
});

// The codes and their statuses are from Slack's changelog of 2016-05-17, "Improving error conditions for Incoming
// Webhooks".
test.each([
  [403, "action_prohibited", "Ask an admin", "never"],
  [404, "channel_not_found", "is gone", "never"],
  [410, "channel_is_archived", "is archived", "never"],
  [400, "invalid_payload", "refused it (400)", "never"],
  [500, "rollup_error", "answered 500", "later"],
  [302, "", "redirects", "never"],
])("Slack's %d %s is explained, and not repeated at once", async (status, code, words, again) => {
  replies = [[status, code]];
  await expect(send("slack")).rejects.toMatchObject({ message: expect.stringContaining(words), again });
  expect(requests).toHaveLength(1);
});

test.each([0, 1, 2, 3, 4])("Slack's text is cut between entities, whatever comes before them: %d", (length) => {
  const [{ text }] = slackMessage({ ...ALERT, text: "x".repeat(length) + "&".repeat(3_000) }).blocks;
  expect(text.text).toMatch(/\nx*(&amp;)+…$/);
  expect(text.text.length).toBeLessThanOrEqual(3_000);
});

test.each([
  ["hooks.slack.com", "slack"],
  ["hooks.slack-gov.com", "slack"],
  ["discordapp.com", "discord"],
  ["notslack.com", "json"],
])("%s gets the format %s", (host, format) => {
  expect(webhook.prepare({ target: [`https://${host}/hook`] }).secrets.format).toBe(format);
});

test("Discord is asked to confirm that it saved the message, in the thread that was given", async () => {
  await send("discord", `http://127.0.0.1:${server.port}/hook?thread_id=7`);
  expect(requests[0].url).toEndWith("/hook?thread_id=7&wait=true");
});
