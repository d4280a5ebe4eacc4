import { Hono } from "hono";
import * as v from "valibot";
import type { Guide } from "../../channels/driver";
import type { DeviceTest, Subscription, Way } from "../../core/model/pairing";
import { qrRows } from "../../system/qr";
import { bodyOf } from "../input";
import type { Services } from "../services";
import { Secret } from "./channels";
import { pushChannelOf } from "./push";

/** A device that has just paired needs a moment to load the page. */
const PAGE_LOAD_MS = 5_000;

/** The shortest way to a buzz comes first. */
const WAYS: Pick<Way, "id" | "name" | "gives">[] = [
  { id: "ntfy", name: "ntfy", gives: "Alerts anywhere, through a free app with no account. It cannot approve." },
  { id: "telegram", name: "Telegram", gives: "Alerts anywhere, with Approve and Deny. Telegram sees the commands." },
  { id: "lan", name: "Same Wi-Fi", gives: "The whole page with nothing to install, after a warning. It has no push." },
  { id: "funnel", name: "Tailscale Funnel", gives: "The page and push anywhere, at a public address, with no app." },
  { id: "tailscale", name: "Tailscale", gives: "The page and push anywhere, in private. The phone needs Tailscale." },
  { id: "url", name: "Your own tunnel", gives: "The page and push anywhere, at an https address that you run." },
];

const Ntfy = v.object({ server: v.optional(v.string()) });
const Telegram = v.object({ token: Secret, api: v.optional(v.string()), details: v.optional(v.boolean(), true) });

/** These routes lead a user to their first alert on a phone, so they are for this computer alone. */
export function wayRoutes({ channels, pairing, config }: Services): Hono {
  return new Hono()
    .get("/ways", async (context) => {
      const obstacles: Partial<Record<Way["id"], string | null>> = await pairing.network.obstacles();
      const used = [...channels.list().map(({ kind }) => kind), ...pairing.list().map(({ route }) => route)];
      const ways = WAYS.map(
        (way): Way => ({
          ...way,
          obstacle: obstacles[way.id] ?? null,
          inUse: used.includes(way.id),
          address: (way.id === "url" && config.current.remote.url) || undefined,
        }),
      );
      return context.json({ ways });
    })
    .post("/ways/ntfy", async (context) => {
      const { server = config.current.channels.ntfyServer } = await bodyOf(context, Ntfy);
      const { name, guide } = await channels.addOnce("ntfy", { target: [], server, details: false });
      return context.json(await subscriptionTo(name, guide));
    })
    .post("/ways/telegram", async (context) => {
      const { name, guide } = await channels.addOnce("telegram", { target: [], ...(await bodyOf(context, Telegram)) });
      return context.json(await subscriptionTo(name, guide));
    })
    .post("/devices/test", async (context) => {
      const device = pairing.find((await bodyOf(context, v.object({ device: v.string() }))).device);
      const push = pushChannelOf(channels, device.id);
      if (push) return context.json<DeviceTest>({ via: "push", problem: await channels.test(push.name) });
      const isShown = await pairing.watchers.test(device, PAGE_LOAD_MS);
      const problem = isShown ? null : `The page is not open on ${device.name}. Open it there, and try again.`;
      return context.json<DeviceTest>({ via: "page", problem });
    });
}

async function subscriptionTo(channel: string, { steps, url }: Guide): Promise<Subscription> {
  return { channel, steps, url, qr: await qrRows(url) };
}
