import type { Context, MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import type { Device } from "../core/model/pairing";
import type { Pairing } from "../pairing";
import { Failure } from "../system/errors";

const COOKIE = "beckon";
/** The longest that browsers allow. Each visit renews it. */
const COOKIE_SECONDS = 400 * 86_400;

const POLICY = [
  "default-src 'none'",
  ...["script", "style", "connect", "manifest", "worker"].map((kind) => `${kind}-src 'self'`),
  // The tab's icon is drawn with the count in it.
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

const HEADERS = {
  "Content-Security-Policy": POLICY,
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

export function cookieToken(context: Context): string | undefined {
  return getCookie(context, COOKIE, "host");
}

export function giveCookie(context: Context, token: string): void {
  const options = { httpOnly: true, secure: true, path: "/", sameSite: "Strict", maxAge: COOKIE_SECONDS } as const;
  setCookie(context, COOKIE, token, { ...options, prefix: "host" });
}

/** Refuses other sites' pages, and other people's names for this address. */
export function ownOriginOnly({ network }: Pairing): MiddlewareHandler {
  return async (context, next) => {
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    const origins = network.origins();
    const origin = context.req.header("Origin");
    if (!origins.includes(URL.parse(`https://${context.req.header("Host")}`)?.origin ?? "")) {
      throw new Failure("bad_host", "Beckon does not answer to that name. Pair with `beckon pair --url` to add it.");
    }
    if (origin !== undefined && !origins.includes(origin))
      throw new Failure("bad_origin", "Another site may not ask that.");
    await next();
    for (const [name, value] of Object.entries(HEADERS)) context.res.headers.set(name, value);
    if (!context.res.headers.has("Cache-Control")) context.res.headers.set("Cache-Control", "no-store");
  };
}

/**
 * The address that the client used, once `ownOriginOnly` has checked it. A proxy puts its upstream's name in `Host`,
 * so that serves only for a client that is no browser.
 */
export function originOf(context: Context): string {
  return context.req.header("Origin") ?? new URL(`https://${context.req.header("Host")}`).origin;
}

export function isReading(context: Context): boolean {
  return context.req.method === "GET" || context.req.method === "HEAD";
}

/** The device behind a request. It throws if there is none. */
export function deviceOf(context: Context, { devices }: Pairing): Device {
  const bearer = /^Bearer +(\S+)$/i.exec(context.req.header("Authorization") ?? "")?.[1];
  const token = bearer ?? cookieToken(context);
  const device = token ? devices.holderOf(token) : null;
  if (!device) throw new Failure("unauthorized", "This device is not paired. Run `beckon pair` on the computer.");
  // A browser sends its cookie to every port of a host, and with a change always says where the request is from.
  const foreign = /^(cross|same)-site$/.test(context.req.header("Sec-Fetch-Site") ?? "");
  if (!bearer && (foreign || (!isReading(context) && !context.req.header("Origin")))) {
    throw new Failure("bad_origin", "The cookie counts only from Beckon's own page.");
  }
  return device;
}
