// Some routes need the session's own machine. For a host's session, `forwarded` answers in place of their handlers.
import type { Context, MiddlewareHandler } from "hono";
import * as v from "valibot";
import { resolveSession } from "../../actions/resolve";
import type { SessionRecord } from "../../core/state/record";
import { oneLine } from "../../core/text";
import { isMirrored, type MirroredSession } from "../../hosts";
import { anyShellWord, overSshInTerminal } from "../../hosts/ssh";
import { promptFor } from "../askers";
import { bodyOf } from "../input";
import type { Services } from "../services";

type Reply = Record<string, unknown>;

interface Forwarding {
  /** Without it, every request about a host's session is forwarded. */
  when?(session: MirroredSession): boolean;
  /** Gives the fields of the host's reply that have to be different here. */
  adapt?(reply: Reply, session: MirroredSession): Reply;
}

/** For a route of the form `/v1/KIND/:id/…`. It sends the same request to the host, under the host's id for the session. */
export function forwarded({ ledger, hosts }: Services, { when, adapt }: Forwarding = {}): MiddlewareHandler {
  return async (context, next) => {
    // The route's own handler reports a name that fits no session.
    const session = await Promise.try(() => resolveSession(ledger, context.req.param("id") ?? "")).catch(() => null);
    if (!isMirrored(session) || when?.(session) === false) return next();
    context.set("session", session.id);
    const { pathname, search } = new URL(context.req.url);
    const [, , kind, , ...rest] = pathname.split("/");
    const routeFor = (id: string): string => ["", kind, encodeURIComponent(id), ...rest].join("/") + search;
    const reply = await hosts.forward<Reply>(session, routeFor, await bodyFor(context, session));
    const destination = hosts.destinationOf(session.mirror.host);
    return context.json({ ...reply, ...attachOverSsh(reply, destination), ...adapt?.(reply, session) });
  };
}

async function bodyFor(context: Context, session: SessionRecord): Promise<object | undefined> {
  if (context.req.method !== "POST") return undefined;
  const given = await bodyOf(context, v.looseObject({ text: v.optional(v.string()) }));
  // `caller` holds the environment of a command here, with this machine's API keys in it.
  return { ...given, text: given.text && promptFor(context, session, given.text), caller: undefined };
}

/** The user pastes `attach` into a shell here, where the host's words must stay one argument of ssh. */
function attachOverSsh({ attach }: Reply, destination: string): Reply {
  if (typeof attach !== "string") return {};
  return { attach: overSshInTerminal(destination, oneLine(attach)).map(anyShellWord).join(" ") };
}
