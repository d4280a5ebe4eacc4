import { type Context, Hono } from "hono";
import * as v from "valibot";
import { focusSession } from "../../actions/focus";
import { rename, setGroup, setPinned } from "../../actions/organise";
import { mostUrgent, resolveSession } from "../../actions/resolve";
import { markSeen } from "../../actions/seen";
import { agentNamed } from "../../agents";
import { pictureOf, servable } from "../../agents/shared/pictures";
import type { Conversation, Explanation, SessionList } from "../../core/model/replies";
import { ownId } from "../../core/model/session";
import { describeEvidence } from "../../core/state/explain";
import type { SessionRecord } from "../../core/state/record";
import type { Ledger } from "../../store/ledger";
import { bodyOf, Count, checked, isOn } from "../input";
import type { Services } from "../services";
import { forwarded } from "./forwarding";

const Name = v.object({ name: v.string() });
const Pin = v.object({ pinned: v.optional(v.boolean(), true) });

/** Returns the session that a route's `:id` names, and notes it for the log of actions. */
export function sessionIn(context: Context, ledger: Ledger): SessionRecord {
  const session = resolveSession(ledger, context.req.param("id") ?? "");
  context.set("session", session.id);
  return session;
}

export function sessionRoutes(services: Services): Hono {
  const { ledger, actionContext, indexScheduler, hookDrift, warnings } = services;
  const withOwnSession = forwarded(services, { adapt: (_reply, session) => ({ session: ledger.present(session) }) });
  const withCheckedImage = forwarded(services, {
    adapt: ({ type, data }) => ({ ...servable(pictureOf(type, data)[0]) }),
  });
  const changing = (context: Context, change: (session: SessionRecord) => void): Response => {
    const session = sessionIn(context, ledger);
    change(session);
    return context.json({ session: ledger.present(ledger.get(session.id) ?? session) });
  };
  return new Hono()
    .get("/sessions", async (context) => {
      // The user may have repaired the hooks a moment ago.
      if (hookDrift.problems.length > 0) await hookDrift.check();
      const list: SessionList = { sessions: ledger.list({ ended: isOn(context.req.query("all")) }) };
      if (indexScheduler.limits.get().length > 0) list.limits = indexScheduler.limits.get();
      const hooks = hookDrift.problems.map(({ text, repairable }) =>
        repairable ? `${text} Run \`beckon setup --repair\`.` : text,
      );
      const problems = [...warnings(), ...hooks];
      return context.json(problems.length > 0 ? { ...list, warnings: problems } : list);
    })
    .get("/sessions/:id", (context) => context.json({ session: ledger.present(sessionIn(context, ledger)) }))
    .get("/sessions/:id/explain", (context) => {
      const session = sessionIn(context, ledger);
      const steps = ledger.explainLog.of(session.id);
      const explanation: Explanation = { session: ledger.present(session), evidence: describeEvidence(session), steps };
      return context.json(explanation);
    })
    .get("/sessions/:id/conversation", withOwnSession, (context) => {
      const { before } = checked(v.object({ before: Count }), context.req.query());
      return context.json(conversationOf(ledger, sessionIn(context, ledger), before));
    })
    .get("/sessions/:id/images/:image", withCheckedImage, (context) => {
      const session = sessionIn(context, ledger);
      const image = agentNamed(session.agent)?.image?.(ownId(session), session.details, context.req.param("image"));
      return context.json(servable(image));
    })
    .post("/sessions/:id/seen", (context) => changing(context, (session) => markSeen(ledger, session)))
    .post("/sessions/:id/rename", async (context) => {
      const { name } = await bodyOf(context, Name);
      return changing(context, ({ id }) => rename(ledger, id, name));
    })
    .post("/sessions/:id/group", async (context) => {
      const { name } = await bodyOf(context, Name);
      return changing(context, ({ id }) => setGroup(ledger, id, name));
    })
    .post("/sessions/:id/pin", async (context) => {
      const { pinned } = await bodyOf(context, Pin);
      return changing(context, ({ id }) => setPinned(ledger, id, pinned));
    })
    .post("/sessions/:id/focus", async (context) =>
      context.json(await focusSession(actionContext, sessionIn(context, ledger))),
    )
    .post("/focus", async (context) => context.json(await focusSession(actionContext, mostUrgent(ledger))));
}

function conversationOf(ledger: Ledger, session: SessionRecord, before: number | undefined): Conversation {
  const agent = agentNamed(session.agent);
  const live = session.state !== "ended";
  return {
    session: ledger.present(session),
    ...(agent?.conversation?.(ownId(session), session.details, before) ?? { entries: [], before: null }),
    subagents: session.subagents
      .filter(({ label, running }) => label || running)
      .map(({ id, label, running }) => ({ id, label: label ?? "Subagent", running: live && running })),
    tasks: agent?.tasks?.(ownId(session), session.details) ?? [],
  };
}
