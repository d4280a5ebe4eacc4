import { Hono } from "hono";
import type { Device } from "../../core/model/pairing";
import type { NextSnapshot } from "../../core/model/replies";
import type { Services } from "../services";
import { Snapshots } from "../snapshots";
import { eventStreamReply } from "../streams";

const HEARTBEAT_MS = 10_000;
/** Proxies give up on a quiet request, nginx after a minute, so a poll ends well before that. */
const HOLD_MS = 20_000;

/** These routes give the whole list whenever any of it changes, so that a client has no state to get wrong. */
export function liveRoutes(services: Services): Hono {
  const snapshots = new Snapshots(services);
  return new Hono()
    .get("/live", (context) => eventStreamReply(streamOf(snapshots, context.get("device"))))
    .get("/live/next", async (context) => {
      const [device, { signal }] = [context.get("device"), context.req.raw];
      const wait = (cut: AbortSignal): Promise<NextSnapshot> =>
        snapshots.after(context.req.query("after"), HOLD_MS, cut, device);
      return context.json(await (device ? services.pairing.watchers.poll(device, signal, wait) : wait(signal)));
    });
}

function streamOf(snapshots: Snapshots, device: Device | undefined): ReadableStream<string> {
  const cancelled = new AbortController();
  let sent: string | undefined;
  return new ReadableStream({
    async pull(controller) {
      const { version, snapshot } = await snapshots.after(sent, HEARTBEAT_MS, cancelled.signal, device);
      if (cancelled.signal.aborted) return;
      controller.enqueue(snapshot ? `data: ${JSON.stringify(snapshot)}\n\n` : "event: ping\ndata:\n\n");
      sent = version;
    },
    cancel: () => cancelled.abort(),
  });
}
