import { Hono } from "hono";
import * as v from "valibot";
import { Failure } from "../../system/errors";
import { bodyOf, Label } from "../input";
import type { Services } from "../services";

// A value may be a secret, so each check has a message of its own. valibot's default would quote the value.
export const Secret = v.optional(
  v.pipe(v.string("must be text"), v.trim(), v.regex(/^[ -~]{1,2000}$/, "must be one line of ASCII")),
);
const New = v.object({
  kind: v.string(),
  target: v.optional(
    v.array(v.pipe(v.string("must be text"), v.excludes("\0", "cannot hold a NUL")), "must be a list"),
    [],
  ),
  name: v.optional(Label),
  details: v.optional(v.boolean(), false),
  token: Secret,
  secret: Secret,
  format: v.optional(v.string()),
  api: v.optional(v.string()),
  server: v.optional(v.string()),
});

export function channelRoutes({ channels, config }: Services): Hono {
  return new Hono()
    .get("/channels", (context) => context.json({ channels: channels.list() }))
    .post("/channels", async (context) => {
      const { kind, server = config.current.channels.ntfyServer, ...given } = await bodyOf(context, New);
      if (kind === "command" && context.get("device"))
        throw new Failure("forbidden", "A page cannot add a program to run. Use `beckon channels add command`.");
      const { name, next, guide } = await channels.add(kind, { ...given, server });
      return context.json({
        channel: channels.list().find((channel) => channel.name === name),
        next: next?.text ?? null,
        code: next?.code ?? null,
        ...guide,
      });
    })
    .post("/channels/remove", async (context) => {
      await channels.remove((await bodyOf(context, v.object({ name: v.string() }))).name);
      return context.json({ channels: channels.list() });
    })
    .post("/channels/test", async (context) => {
      const { name } = await bodyOf(context, v.object({ name: v.optional(v.string()) }));
      const names = name === undefined ? channels.list().map((channel) => channel.name) : [name];
      const results = await Promise.all(names.map(async (name) => ({ name, problem: await channels.test(name) })));
      return context.json({ results });
    });
}
