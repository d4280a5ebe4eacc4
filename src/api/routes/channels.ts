import { Hono } from "hono";
import * as v from "valibot";
import { newPushKeys } from "../../channels/drivers/push";
import type { ChannelInfo } from "../../core/model/channels";
import { Failure } from "../../system/errors";
import { attempt } from "../../system/log";
import { originOf } from "../guard";
import { bodyOf, Label } from "../input";
import type { Services } from "../services";

// A value may be a secret, so each check has a message of its own. valibot's default would quote the value.
const Secret = v.optional(
  v.pipe(v.string("must be text"), v.trim(), v.regex(/^[ -~]{1,2000}$/, "must be one line of ASCII")),
);
const Details = v.optional(v.boolean(), false);
const New = v.object({
  kind: v.string(),
  target: v.optional(
    v.array(v.pipe(v.string("must be text"), v.excludes("\0", "cannot hold a NUL")), "must be a list"),
    [],
  ),
  name: v.optional(Label),
  details: Details,
  token: Secret,
  secret: Secret,
  format: v.optional(v.string()),
  api: v.optional(v.string()),
});

export function channelRoutes({ channels }: Services): Hono {
  return new Hono()
    .get("/channels", (context) => context.json({ channels: channels.list() }))
    .post("/channels", async (context) => {
      const { kind, ...given } = await bodyOf(context, New);
      const { name, next } = await channels.add(kind, given);
      return context.json({
        channel: channels.list().find((channel) => channel.name === name),
        next: next?.text ?? null,
        code: next?.code ?? null,
      });
    })
    .post("/channels/remove", async (context) => {
      await channels.remove((await bodyOf(context, v.object({ name: v.string() }))).name);
      return context.json({ channels: channels.list() });
    })
    .post("/channels/test", async (context) => {
      const { name } = await bodyOf(context, v.object({ name: v.optional(v.string()) }));
      const names = name === undefined ? channels.list().map((channel) => channel.name) : [name];
      const results = await Promise.all(names.map(async (name) => ({ name, problem: await channels.test(name) })));
      return context.json({ results });
    });
}

/** A paired device switches its own Web Push on and off. Each has its own keys, which go when it does. */
export function pushRoutes({ channels, pairing }: Services): Hono {
  const keysByDevice = new Map<string, { publicKey: string; privateKey: string }>();
  const channelOf = (device = ""): ChannelInfo | undefined =>
    channels.list().find(({ name }) => name === `push-${device}`);
  async function switchOff(device: string): Promise<void> {
    if (channelOf(device)) await channels.remove(`push-${device}`);
  }
  pairing.onRevoked(({ id }) => void attempt("drop a subscription", () => switchOff(id)));
  return new Hono()
    .get("/push", async (context) => {
      const device = context.get("device")?.id ?? "";
      const keys = keysByDevice.get(device) ?? (await newPushKeys());
      keysByDevice.set(device, keys);
      return context.json({ publicKey: keys.publicKey, channel: channelOf(device) ?? null });
    })
    .post("/push", async (context) => {
      const { subscription, details } = await bodyOf(
        context,
        v.object({ subscription: v.nullable(v.looseObject({})), details: Details }),
      );
      const device = context.get("device")?.id ?? "";
      const keys = keysByDevice.get(device);
      if (subscription && !keys) throw new Failure("settled", "Beckon has restarted. Reload the page, and try again.");
      await switchOff(device);
      const vapid = { ...keys, subject: originOf(context) };
      if (subscription)
        await channels.add("push", {
          name: `push-${device}`,
          details,
          target: [],
          secret: JSON.stringify({ ...subscription, vapid }),
        });
      return context.json({ channel: channelOf(device) ?? null });
    });
}
