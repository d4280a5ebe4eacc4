import { type Context, Hono, type Next } from "hono";
import * as v from "valibot";
import { resolveSession } from "../../actions/resolve";
import { selectSession } from "../../actions/select-for-host";
import { hostRoute } from "../../core/model/hosts";
import { historyRoute } from "../../core/model/routes";
import { oneLine, withoutControls } from "../../core/text";
import { anyShellWord, overSshInTerminal } from "../../hosts/ssh";
import { Failure } from "../../system/errors";
import { attempt } from "../../system/log";
import { wordsFor } from "../askers";
import { bodyOf, Label } from "../input";
import type { Services } from "../services";

/** What only a session's own machine can do. Names, pins, groups and mutes are each machine's own. */
const THEIRS = /^(conversation|screen|keys|kill|resume|fork|queue(\/[\w-]+)?)$/;

const AgentSocket = v.pipe(v.string(), v.regex(/^\/\P{Cc}{1,1000}$/u, "must be an absolute path"));

/** Passes on what is asked about another machine's session. It goes before the routes that it stands in for. */
export function forwardingRoutes({ ledger, hosts }: Services): Hono {
  async function forward(context: Context, next: Next): Promise<unknown> {
    const { path, method } = context.req;
    const [, , kind, , ...rest] = path.split("/");
    const action = rest.join("/");
    const applies = kind === "history" ? /^(review|diff|)$/.test(action) : THEIRS.test(action);
    const query = context.req.param("id") ?? "";
    const session = applies ? await Promise.try(() => resolveSession(ledger, query)).catch(() => null) : null;
    const mirror = session?.mirror;
    if (!session || !mirror) return next();
    if (action === "resume" && session.state !== "ended") return next();
    context.set("session", session.id);
    const route = kind === "history" ? historyRoute(mirror.session.id, action) : hostRoute(mirror, action);
    // The caller's environment has this machine's keys in it.
    const given = method === "POST" ? await bodyOf(context, v.looseObject({ text: v.optional(v.string()) })) : null;
    const body = given
      ? { ...given, text: given.text && wordsFor(context, session, given.text), caller: undefined }
      : undefined;
    const reply = await hosts.ask<Record<string, unknown>>(mirror.host, route + new URL(context.req.url).search, body);
    if (action === "conversation") reply.session = ledger.present(session);
    else if (typeof reply.session === "string")
      reply.session = reply.session === mirror.session.id ? session.id : oneLine(reply.session);
    if (action === "screen") reply.screen = withoutControls(String(reply.screen));
    if (typeof reply.attach === "string") {
      // The user pastes this into a shell here, where the host's words must stay one argument of ssh.
      const command = overSshInTerminal(hosts.destinationOf(mirror.host), oneLine(reply.attach));
      reply.attach = command.map(anyShellWord).join(" ");
    }
    return context.json(reply);
  }

  const routes = new Hono();
  for (const path of ["/sessions/:id/*", "/history/:id/*"])
    routes.use(path, (context, next) => forward(context, next) as Promise<Response>);
  return routes
    .get("/hosts", (context) => context.json({ hosts: hosts.list() }))
    .get("/hosts/:name/:report", async (context) => {
      const { name, report } = context.req.param();
      if (report !== "usage" && report !== "search") throw new Failure("not_found", "There is no such route.");
      return context.json(await hosts.ask<object>(name, `/${report}${new URL(context.req.url).search}`));
    });
}

export function hostOwnerRoutes({ hosts, ledger, machine }: Services): Hono {
  return new Hono()
    .post("/hosts", async (context) => {
      const { agentSocket, ...host } = await bodyOf(
        context,
        v.object({
          name: v.pipe(Label, v.notValue("local", "cannot be local")),
          destination: v.string(),
          agentSocket: v.optional(AgentSocket),
        }),
      );
      await hosts.add(host, agentSocket);
      return context.json({ hosts: hosts.list() });
    })
    .post("/hosts/agent", async (context) => {
      const { agentSocket, wait } = await bodyOf(
        context,
        v.object({ agentSocket: AgentSocket, wait: v.optional(v.boolean()) }),
      );
      const tried = attempt("try an ssh agent", () => hosts.offerAgent(agentSocket));
      if (wait) await tried;
      return context.json({ hosts: hosts.list() });
    })
    .post("/sessions/:id/select", async (context) =>
      context.json(await selectSession(ledger, machine, resolveSession(ledger, context.req.param("id")))),
    )
    .post("/hosts/remove", async (context) => {
      hosts.remove((await bodyOf(context, v.object({ name: v.string() }))).name);
      return context.json({ hosts: hosts.list() });
    });
}
