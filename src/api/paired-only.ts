import type { Context, MiddlewareHandler } from "hono";
import type { Device } from "../core/model/pairing";
import { nameOf } from "../pairing";
import { Failure } from "../system/errors";
import { recordAction } from "./askers";
import { isReading } from "./guard";
import { limitBody } from "./input";
import type { Services } from "./services";

/** Lets only paired devices through, within their scope, and records their actions. `deviceOf` throws for a stranger. */
export function pairedOnly(services: Services, deviceOf: (context: Context) => Device): MiddlewareHandler {
  return async (context, next) => {
    const device = deviceOf(context);
    const requireStillPaired = (): Device => deviceOf(context);
    context.set("device", device);
    if (isReading(context)) {
      await next();
      // A poll or a search takes time, and the device may have been revoked meanwhile.
      requireStillPaired();
      return endStreamOnRevoke(context, device, services);
    }
    try {
      if (device.scope !== "control")
        throw new Failure("forbidden", "This device may only look. Pair it again to act.");
      // A body can be made to arrive slowly, and the device be revoked meanwhile.
      await limitBody()(context, async () => {
        await context.req.text();
        requireStillPaired();
        await next();
      });
      recordAction(context, nameOf(device), context.error, services);
    } catch (error) {
      recordAction(context, nameOf(device), error, services);
      throw error;
    }
  };
}

function endStreamOnRevoke(context: Context, device: Device, { pairing }: Services): void {
  const { body, headers } = context.res;
  if (!body || headers.get("Content-Type") !== "text/event-stream") return;
  const { signal, end } = pairing.watchers.abortOnRevoke(device, context.req.raw.signal);
  const reader = body.getReader();
  signal.addEventListener("abort", () => void reader.cancel().catch(() => {}));
  const stream = new ReadableStream({
    async pull(controller) {
      const { done, value } = await reader.read();
      if (!done && !signal.aborted) return controller.enqueue(value);
      end();
      controller.close();
    },
    cancel: end,
  });
  context.res = new Response(stream, { headers });
}
