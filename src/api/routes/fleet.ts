import { type Context, Hono } from "hono";
import * as v from "valibot";
import { peekSession, pressKey } from "../../actions/peek";
import { PEEK_KEYS } from "../../core/keyboard";
import { withoutControls } from "../../core/text";
import type { Asker } from "../../fleet";
import { killSession } from "../../fleet/kill";
import { isByAgent, promptFor } from "../askers";
import { bodyOf, SendId } from "../input";
import type { Services } from "../services";
import { forwarded } from "./forwarding";
import { sessionIn } from "./sessions";

const Text = v.pipe(v.string(), v.excludes("\0", "cannot hold a NUL character"));
const Optional = v.optional(Text);
const Caller = v.optional(
  v.object({ pid: v.pipe(v.number(), v.integer(), v.minValue(1)), env: v.record(v.string(), Text) }),
);
const New = v.object({
  cwd: Text,
  agent: Optional,
  prompt: Optional,
  model: Optional,
  mode: Optional,
  name: Optional,
  group: Optional,
  worktree: Optional,
  caller: Caller,
});
const Reopen = v.object({ name: Optional, caller: Caller });
const Change = v.object({
  text: v.optional(v.string()),
  position: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1))),
  remove: v.optional(v.boolean()),
});
const Press = v.object({ key: v.picklist(PEEK_KEYS), version: Optional });

/** A device chooses neither a terminal nor an environment. An agent has its own, and is confined like a device. */
function asAllowed<Body extends Asker>(context: Context, body: Body): Body {
  if (context.get("device")) return { ...body, caller: undefined, confined: true };
  return isByAgent(context) ? { ...body, confined: true, byAgent: true } : body;
}

/** An older host gives a queue's reason as a clause. */
function asSentence(heldFor: unknown): unknown {
  return typeof heldFor === "string" && !heldFor.endsWith(".") ? `It waits because ${heldFor}.` : heldFor;
}

export function fleetRoutes(services: Services): Hono {
  const { ledger, actionContext, fleet, sendIds } = services;
  const onHost = forwarded(services);
  // Resuming a live session only focuses it, which this machine has to lead.
  const resumeOnHost = forwarded(services, { when: ({ state }) => state === "ended" });
  const screenOnHost = forwarded(services, { adapt: ({ screen }) => ({ screen: withoutControls(String(screen)) }) });
  const queueOnHost = forwarded(services, { adapt: ({ heldFor }) => ({ heldFor: asSentence(heldFor) }) });
  const { queues } = fleet;
  const queueAfter = (context: Context, change?: (id: string) => void): Response => {
    const { id } = sessionIn(context, ledger);
    change?.(id);
    return context.json(queues.list(id));
  };
  return new Hono()
    .get("/projects", async (context) => context.json(await fleet.choices()))
    .post("/sessions", async (context) => {
      context.set("action", "start");
      const started = await fleet.start(asAllowed(context, await bodyOf(context, New)));
      context.set("session", started.session ?? undefined);
      return context.json(started);
    })
    .post("/sessions/:id/resume", resumeOnHost, async (context) =>
      context.json(await fleet.resume(context.req.param("id"), asAllowed(context, await bodyOf(context, Reopen)))),
    )
    .post("/sessions/:id/fork", onHost, async (context) =>
      context.json(await fleet.fork(context.req.param("id"), asAllowed(context, await bodyOf(context, Reopen)))),
    )
    .post("/sessions/:id/kill", onHost, async (context) => {
      const { force } = await bodyOf(context, v.object({ force: v.optional(v.boolean(), false) }));
      const { id } = sessionIn(context, ledger);
      await killSession(actionContext, id, force);
      return context.json({ session: id, ended: true });
    })
    .get("/sessions/:id/queue", queueOnHost, (context) => queueAfter(context))
    .post("/sessions/:id/queue", queueOnHost, async (context) => {
      const { text, id } = await bodyOf(context, v.object({ text: v.string(), id: SendId }));
      return queueAfter(context, (session) => {
        const prompt = id ? ({ id, session, text, action: "queue" } as const) : null;
        if (prompt && sendIds.has(prompt)) return;
        queues.add(session, promptFor(context, ledger.get(session), text), () => prompt && sendIds.record(prompt));
      });
    })
    .post("/sessions/:id/queue/clear", queueOnHost, (context) => queueAfter(context, (id) => queues.clear(id)))
    .post("/sessions/:id/queue/:item", queueOnHost, async (context) => {
      const change = await bodyOf(context, Change);
      return queueAfter(context, (id) => queues.change(id, context.req.param("item"), change));
    })
    .get("/sessions/:id/screen", screenOnHost, async (context) =>
      context.json(await peekSession(actionContext, sessionIn(context, ledger))),
    )
    .post("/sessions/:id/keys", onHost, async (context) => {
      const { key, version } = await bodyOf(context, Press);
      const { id } = sessionIn(context, ledger);
      context.set("action", `press ${key}`);
      await pressKey(actionContext, id, key, version);
      return context.json({ session: id, pressed: key });
    });
}

/** These routes widen or remove what a device can reach, so they are the owner's alone. */
export function fleetOwnerRoutes({ fleet, restorable }: Services): Hono {
  return new Hono()
    .get("/restorable", (context) => context.json({ sessions: restorable.list() }))
    .post("/projects/pin", async (context) => {
      const { path, pinned } = await bodyOf(context, v.object({ path: Text, pinned: v.optional(v.boolean(), true) }));
      await fleet.projects.pin(path, pinned);
      return context.json({ projects: await fleet.projects.list() });
    })
    .get("/worktrees", async (context) => context.json({ worktrees: await fleet.worktrees.list() }))
    .post("/worktrees/clean", async (context) => {
      const { branch } = await bodyOf(context, v.object({ branch: Optional }));
      return context.json({ worktrees: await fleet.worktrees.clean(branch) });
    });
}
