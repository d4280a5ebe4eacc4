import { type Context, Hono } from "hono";
import * as v from "valibot";
import type { Channels } from "../../channels";
import { newPushKeys } from "../../channels/drivers/push";
import type { ChannelInfo } from "../../core/model/channels";
import { needsUser, STATES } from "../../core/model/session";
import { Failure } from "../../system/errors";
import { attempt } from "../../system/log";
import { originOf } from "../guard";
import { bodyOf } from "../input";
import type { Services } from "../services";

const Change = v.object({
  subscription: v.optional(v.nullable(v.looseObject({}))),
  details: v.optional(v.boolean()),
  states: v.optional(
    v.pipe(
      v.array(v.picklist(STATES.filter(needsUser))),
      v.transform((states) => [...new Set(states)]),
    ),
  ),
});

const channelNameOf = (device: string): string => `push-${device}`;
const deviceIn = (context: Context): string => context.get("device")?.id ?? "";

export function pushChannelOf(channels: Channels, device: string): ChannelInfo | null {
  return channels.list().find(({ name }) => name === channelNameOf(device)) ?? null;
}

/** A paired device switches its own Web Push on and off. Each has its own keys, which go when it does. */
export function pushRoutes({ channels, pairing }: Services): Hono {
  const keysByDevice = new Map<string, { publicKey: string; privateKey: string }>();
  const channelOf = (device: string): ChannelInfo | null => pushChannelOf(channels, device);

  function requireChannel(device: string): string {
    if (!channelOf(device)) throw new Failure("not_found", "Push is off for this device. Turn it on first.");
    return channelNameOf(device);
  }

  async function switchOff(device: string): Promise<void> {
    if (channelOf(device)) await channels.remove(channelNameOf(device));
  }

  pairing.onRevoked(({ id }) => void attempt("drop a subscription", () => switchOff(id)));
  return new Hono()
    .get("/push", async (context) => {
      const device = deviceIn(context);
      const keys = keysByDevice.get(device) ?? (await newPushKeys());
      keysByDevice.set(device, keys);
      const others = channels.list().filter(({ name }) => name !== channelNameOf(device));
      const otherChannels = [...new Set(others.map(({ kind }) => kind))];
      return context.json({ publicKey: keys.publicKey, channel: channelOf(device), otherChannels });
    })
    .post("/push", async (context) => {
      const { subscription, details, states } = await bodyOf(context, Change);
      const device = deviceIn(context);
      const keys = keysByDevice.get(device);
      if (subscription && !keys) throw new Failure("settled", "Beckon has restarted. Reload the page, and try again.");
      if (subscription === undefined) channels.change(requireChannel(device), { details, states });
      else await switchOff(device);
      if (subscription)
        await channels.add("push", {
          name: channelNameOf(device),
          details: details ?? false,
          states,
          target: [],
          secret: JSON.stringify({ ...subscription, vapid: { ...keys, subject: originOf(context) } }),
        });
      return context.json({ channel: channelOf(device) });
    })
    .post("/push/test", async (context) =>
      context.json({ problem: await channels.test(requireChannel(deviceIn(context))) }),
    );
}
