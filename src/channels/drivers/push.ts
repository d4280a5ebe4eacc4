import * as v from "valibot";
import { Failure } from "../../system/errors";
import { type ChannelDriver, DeliveryError, type Message } from "../driver";
import { deliveryErrorOf, post, withinBytes } from "../http";
import { bodyOf } from "../message";
import { NO_CONTACT, signerFor, subjectFor } from "../vapid";

/** A push service takes 4,096 bytes, including what the encryption adds. */
const BODY_BYTES = 2_000;
const TTL_SECONDS = 3_600;

const Subscription = v.object({
  endpoint: v.pipe(v.string(), v.regex(/^(https:\/\/|http:\/\/127\.0\.0\.1[:/])/), v.url()),
  keys: v.object({
    p256dh: v.pipe(v.string(), v.regex(/^[\w-]{87}=?$/)),
    auth: v.pipe(v.string(), v.regex(/^[\w-]{22}=*$/)),
  }),
  vapid: v.object({ subject: v.string(), publicKey: v.string(), privateKey: v.string() }),
});

export async function newPushKeys(): Promise<{ publicKey: string; privateKey: string }> {
  return (await import("web-push")).generateVAPIDKeys();
}

/** Sends Web Push. The `secret` option is the browser's subscription, with the keys that it was made for. */
export const push: ChannelDriver<v.InferOutput<typeof Subscription>> = {
  name: "push",
  prepare({ secret }) {
    const { success, output } = v.safeParse(v.pipe(v.string(), v.parseJson(), Subscription), secret);
    if (!success) throw new Failure("bad_request", "Web Push is switched on from the paired page, under Alerts.");
    return { secrets: output, target: new URL(output.endpoint).host };
  },
  open({ vapid, ...subscription }) {
    // The stored subject is the page's raw address. Cleaning it here also covers subscriptions from older releases.
    let subject = subjectFor(vapid.subject);
    let sign = signerFor(subscription.endpoint, { ...vapid, subject });

    async function send(message: Message, signal: AbortSignal): Promise<undefined> {
      const { generateRequestDetails } = await import("web-push");
      const { alert, session } = message;
      const payload = JSON.stringify({ title: alert.title, body: withinBytes(bodyOf(alert), BODY_BYTES), session });
      const { endpoint, body, headers } = generateRequestDetails(subscription, payload, {
        headers: { Authorization: await sign() },
        TTL: TTL_SECONDS,
        urgency: alert.state === "done" ? "normal" : "high",
      });
      const response = await post(endpoint, body ?? "", headers, signal);
      const reason = await reasonOf(response);
      if (response.ok) return;
      if (reason !== "BadJwtToken" || subject === NO_CONTACT) throw pushErrorOf(response, reason);
      // Apple does not publish which subjects it refuses, so the push is tried again with one that it accepts.
      subject = NO_CONTACT;
      sign = signerFor(subscription.endpoint, { ...vapid, subject });
      return send(message, signal);
    }

    return { send };
  },
};

/** Apple gives the reason for a refusal in JSON. */
async function reasonOf(response: Response): Promise<string | null> {
  const reply: unknown = await response.json().catch(() => null);
  return v.is(v.object({ reason: v.string() }), reply) ? reply.reason : null;
}

function pushErrorOf(response: Response, reason: string | null): DeliveryError {
  const { status } = response;
  if (status === 404 || status === 410) return new DeliveryError("The subscription has expired.", "gone");
  if (![400, 401, 403].includes(status)) return deliveryErrorOf(response);
  const advice =
    reason === "BadJwtToken"
      ? "It did not accept the signed token, so check this computer's clock."
      : "The subscription may have been revoked: turn push off and on again under Alerts on the paired page.";
  return new DeliveryError(`The push service refused it (${status}). ${advice}`, "never");
}
