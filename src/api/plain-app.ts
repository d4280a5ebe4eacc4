import { type Context, Hono } from "hono";
import type { Device } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { bearerToken, exactOriginOnly } from "./guard";
import { bodyOf, limitBody } from "./input";
import { pageRoutes } from "./page";
import { pairedOnly } from "./paired-only";
import { PAIRING_BYTES, PairRequest } from "./routes/pairing";
import type { Services } from "./services";

/**
 * On the plain listener, Beckon serves the page's own files to anyone, and the `shared` and `desk` routes to the
 * browsers on this computer that have paired there. It uses no cookie, which a browser would send to every other port.
 */
export function plainApp(services: Services, shared: Hono, desk: Hono): Hono {
  const { plain } = services.pairing;

  function deviceOf(context: Context): Device {
    const device = plain.holderOf(bearerToken(context) ?? "");
    if (!device) throw new Failure("unauthorized", "This page has expired. Run `beckon open` for a new one.");
    return device;
  }

  return new Hono()
    .use(exactOriginOnly(() => plain.origin))
    .route("/", pageRoutes())
    .post("/v1/pair", limitBody(PAIRING_BYTES), async (context) => {
      const { code, name } = await bodyOf(context, PairRequest);
      return context.json(plain.pair(code, name, bearerToken(context)));
    })
    .use(pairedOnly(services, deviceOf))
    .get("/v1/me", (context) => context.json({ device: deviceOf(context), desk: true }))
    .route("/v1", shared)
    .route("/v1", desk);
}
