import { Hono } from "hono";
import { cookieToken, deviceOf, giveCookie, originOf, ownOriginOnly } from "./guard";
import { bodyOf, limitBody } from "./input";
import { pageRoutes } from "./page";
import { pairedOnly } from "./paired-only";
import { PAIRING_BYTES, PairRequest } from "./routes/pairing";
import { pushRoutes } from "./routes/push";
import type { Services } from "./services";

/** `POST /v1/pair` is the one route that needs no token. */
export function pairRoute({ pairing }: Services): Hono {
  return new Hono().post("/pair", limitBody(PAIRING_BYTES), async (context) => {
    const { code, name } = await bodyOf(context, PairRequest);
    const origin = context.req.url.startsWith("https:") ? originOf(context) : null;
    const { device, token } = pairing.pair({ code, name, origin, token: cookieToken(context) });
    if (token) giveCookie(context, token);
    return context.json({ token, device });
  });
}

/** Over TLS, Beckon serves the page's own files to anyone, and the `shared` routes to paired devices. */
export function tlsApp(services: Services, shared: Hono): Hono {
  return new Hono()
    .use(ownOriginOnly(services.pairing))
    .route("/", pageRoutes())
    .route("/v1", pairRoute(services))
    .use(pairedOnly(services, (context) => deviceOf(context, services.pairing)))
    .get("/v1/me", (context) => {
      const token = cookieToken(context);
      if (token) giveCookie(context, token);
      return context.json({ device: deviceOf(context, services.pairing) });
    })
    .route("/v1", pushRoutes(services))
    .route("/v1", shared);
}
