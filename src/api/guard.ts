// The checks that an HTTP request has to pass over TCP: its host and origin, and its device's token.
import type { Context, MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import type { Device } from "../core/model/pairing";
import type { Pairing } from "../pairing";
import { Failure } from "../system/errors";

const COOKIE = "beckon";
/** Browsers allow no longer life than this. Each visit renews the cookie. */
const COOKIE_SECONDS = 400 * 86_400;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...["script", "style", "connect", "manifest", "worker"].map((kind) => `${kind}-src 'self'`),
  // The page draws the tab's icon with the count in it, as a data URL.
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

const SECURITY_HEADERS = {
  "Content-Security-Policy": CONTENT_SECURITY_POLICY,
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

export function bearerToken(context: Context): string | undefined {
  return /^Bearer +(\S+)$/i.exec(context.req.header("Authorization") ?? "")?.[1];
}

export function cookieToken(context: Context): string | undefined {
  return getCookie(context, COOKIE, "host");
}

export function giveCookie(context: Context, token: string): void {
  const options = { httpOnly: true, secure: true, path: "/", sameSite: "Strict", maxAge: COOKIE_SECONDS } as const;
  setCookie(context, COOKIE, token, { ...options, prefix: "host" });
}

/** Refuses requests from other sites' pages, and requests to a host name that is not one of Beckon's. */
export function ownOriginOnly({ network }: Pairing): MiddlewareHandler {
  return guarded((context) => {
    const origins = network.origins();
    if (!origins.includes(URL.parse(`https://${context.req.header("Host")}`)?.origin ?? "")) {
      throw new Failure("bad_host", "Beckon does not answer to that name. Pair with `beckon pair --url` to add it.");
    }
    requireOriginAmong(context, origins);
  });
}

/** The plain listener has one address, so it refuses any other name for it, and with that every proxy that keeps the name. */
export function exactOriginOnly(ownOrigin: () => string | null): MiddlewareHandler {
  return guarded((context) => {
    const origin = `http://${context.req.header("Host")}`;
    if (origin !== ownOrigin())
      throw new Failure("bad_host", "Beckon answers here only to the link from `beckon open`.");
    requireOriginAmong(context, [origin]);
  });
}

function requireOriginAmong(context: Context, origins: string[]): void {
  const origin = context.req.header("Origin");
  if (origin !== undefined && !origins.includes(origin))
    throw new Failure("bad_origin", "Another site may not ask that.");
}

/** Lets a request through unless `check` throws. The reply gets the security headers either way. */
function guarded(check: (context: Context) => void): MiddlewareHandler {
  return async (context, next) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) context.header(name, value);
    check(context);
    await next();
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) context.res.headers.set(name, value);
    if (!context.res.headers.has("Cache-Control")) context.res.headers.set("Cache-Control", "no-store");
  };
}

/**
 * Returns the address that the client used, once `ownOriginOnly` has checked it. A proxy puts its upstream's name in
 * `Host`, so that header is used only when there is no `Origin`, as for a client that is not a browser.
 */
export function originOf(context: Context): string {
  return context.req.header("Origin") ?? new URL(`https://${context.req.header("Host")}`).origin;
}

export function isReading(context: Context): boolean {
  return context.req.method === "GET" || context.req.method === "HEAD";
}

/** Returns the paired device that made an HTTP request over TLS, and throws if there is none. */
export function deviceOf(context: Context, { devices }: Pairing): Device {
  const bearer = bearerToken(context);
  const token = bearer ?? cookieToken(context);
  const device = token ? devices.holderOf(token) : null;
  if (!device) throw new Failure("unauthorized", "This device is not paired. Run `beckon pair` on the computer.");
  // A browser sends its cookie to every port of a host, and always sends `Origin` when it changes something.
  const isFromOtherPage = /^(cross|same)-site$/.test(context.req.header("Sec-Fetch-Site") ?? "");
  const isChangeWithoutOrigin = !isReading(context) && !context.req.header("Origin");
  if (!bearer && (isFromOtherPage || isChangeWithoutOrigin)) {
    throw new Failure("bad_origin", "The cookie counts only from Beckon's own page.");
  }
  return device;
}
