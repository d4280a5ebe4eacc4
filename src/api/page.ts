import { Hono } from "hono";
import { packPage } from "./pack-page" with { type: "macro" };

/** Serves the page's own files, which hold no data and so need no token. */
export function pageRoutes(): Hono {
  const routes = new Hono();
  for (const [name, { type, gzipped }] of Object.entries(packPage())) {
    const ETag = `"${Bun.hash(gzipped).toString(36)}"`;
    routes.get(name === "index.html" ? "/" : `/${name}`, (context) => {
      const headers = { "Content-Type": type, "Cache-Control": "no-cache", Vary: "Accept-Encoding", ETag };
      if (context.req.header("If-None-Match") === ETag) return context.body(null, 304, headers);
      const bytes = Uint8Array.fromBase64(gzipped);
      return /\bgzip\b/.test(context.req.header("Accept-Encoding") ?? "")
        ? context.body(bytes, 200, { ...headers, "Content-Encoding": "gzip" })
        : context.body(Bun.gunzipSync(bytes), 200, headers);
    });
  }
  return routes;
}
