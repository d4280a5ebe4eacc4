import { Hono } from "hono";
import * as v from "valibot";
import { resolveSession } from "../../actions/resolve";
import { selectSession } from "../../actions/select-for-host";
import { Failure } from "../../system/errors";
import { attempt } from "../../system/log";
import { bodyOf, Label } from "../input";
import type { Services } from "../services";

const AgentSocket = v.pipe(v.string(), v.regex(/^\/\P{Cc}{1,1000}$/u, "must be an absolute path"));
const NewHost = v.object({
  name: v.pipe(Label, v.notValue("local", "cannot be local")),
  destination: v.string(),
  agentSocket: v.optional(AgentSocket),
});
const KeyAgent = v.object({ agentSocket: AgentSocket, wait: v.optional(v.boolean()) });

export function hostRoutes({ hosts }: Services): Hono {
  return new Hono()
    .get("/hosts", (context) => context.json({ hosts: hosts.list() }))
    .get("/hosts/:name/:report", async (context) => {
      const { name, report } = context.req.param();
      if (report !== "usage" && report !== "search") throw new Failure("not_found", "There is no such route.");
      return context.json(await hosts.report(name, `/${report}${new URL(context.req.url).search}`));
    });
}

export function hostOwnerRoutes({ hosts, ledger, machine }: Services): Hono {
  return new Hono()
    .post("/hosts", async (context) => {
      const { agentSocket, ...host } = await bodyOf(context, NewHost);
      await hosts.add(host, agentSocket);
      return context.json({ hosts: hosts.list() });
    })
    .post("/hosts/agent", async (context) => {
      const { agentSocket, wait } = await bodyOf(context, KeyAgent);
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
