import { type Context, Hono, type MiddlewareHandler } from "hono";
import * as v from "valibot";
import type { Device } from "../core/model/pairing";
import { nameOf } from "../pairing";
import { Failure } from "../system/errors";
import { recordAction } from "./askers";
import { cookieToken, deviceOf, giveCookie, isReading, originOf, ownOriginOnly } from "./guard";
import { bodyOf, limitBody } from "./input";
import { pageRoutes } from "./page";
import { pushRoutes } from "./routes/push";
import type { Services } from "./services";

const PairRequest = v.object({ code: v.pipe(v.string(), v.maxLength(200)), name: v.optional(v.string(), "") });
const PAIRING_BYTES = 2_000;

/** `POST /v1/pair` is the one route that needs no token. */
export function pairRoute({ pairing }: Services): Hono {
  return new Hono().post("/pair", limitBody(PAIRING_BYTES), async (context) => {
    const { code, name } = await bodyOf(context, PairRequest);
    const { device, token } = pairing.pair(code, name, pairing.devices.holderOf(cookieToken(context) ?? ""));
    if (!device.local && context.req.url.startsWith("https:")) pairing.page.set(originOf(context));
    giveCookie(context, token);
    return context.json({ token, device });
  });
}

/** Over TLS, Beckon serves the page's own files to anyone, and the `shared` routes to paired devices. */
export function tlsApp(services: Services, shared: Hono): Hono {
  return new Hono()
    .use(ownOriginOnly(services.pairing))
    .route("/", pageRoutes())
    .route("/v1", pairRoute(services))
    .use(pairedOnly(services))
    .get("/v1/me", (context) => {
      const token = cookieToken(context);
      if (token) giveCookie(context, token);
      return context.json({ device: deviceOf(context, services.pairing) });
    })
    .route("/v1", pushRoutes(services))
    .route("/v1", shared);
}

function pairedOnly(services: Services): MiddlewareHandler {
  const { pairing } = services;
  return async (context, next) => {
    const device = deviceOf(context, pairing);
    const requireStillPaired = (): Device => deviceOf(context, pairing);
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
