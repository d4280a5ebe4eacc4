import { Hono } from "hono";
import * as v from "valibot";
import { OWN_STATES, withAgentFolded } from "../../core/model/session";
import type { Details, Signal } from "../../core/state/signal";
import { clip } from "../../core/text";
import type { Ledger } from "../../store/ledger";
import { Failure } from "../../system/errors";
import { identify } from "../../system/processes";
import { admit, withProject } from "../../watch/intake";
import { bodyOf } from "../input";
import type { Services } from "../services";

const MOST_LIVE = 5_000;
const DAY_SECONDS = 86_400;

const STATE = `must be one of ${OWN_STATES.join(", ")}`;
const StateReport = v.object({
  agent: v.pipe(
    v.string(),
    v.regex(/^[\p{L}\p{N}][\p{L}\p{N}_.-]{0,39}$/u, "must be one word of up to 40 letters, digits, dots or dashes"),
  ),
  session: v.pipe(v.string(), v.regex(/^[^\p{Cc}]{1,128}$/u, "must be 1 to 128 characters on one line")),
  state: v.pipe(v.string(STATE), v.toLowerCase(), v.picklist(OWN_STATES, STATE)),
  message: v.optional(v.string()),
  title: v.optional(v.string()),
  cwd: v.optional(v.pipe(v.string(), v.startsWith("/"), v.maxLength(4096))),
  /** With null, Beckon stops watching the process that the session had. */
  pid: v.nullish(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(2 ** 30))),
  expires: v.optional(v.pipe(v.number(), v.minValue(1), v.maxValue(365 * DAY_SECONDS))),
});

/** A live session keeps the spelling of its agent's name that it began with. */
function idOf(ledger: Ledger, agent: string, session: string): string {
  const id = `${agent}:${session}`;
  if (ledger.get(id)?.endedAt === null) return id;
  return (
    ledger.live().find((other) => other.id.endsWith(session) && withAgentFolded(other.id) === withAgentFolded(id))
      ?.id ?? id
  );
}

/** `POST /v1/notify`: any program reports its own state. */
export function notifyRoutes({ ledger, machine }: Services): Hono {
  return new Hono().post("/notify", async (context) => {
    const { agent, session, state, message, title, cwd, pid, expires } = await bodyOf(context, StateReport);
    const id = idOf(ledger, agent, session);
    const origin = { source: "user", at: Date.now() } as const;
    const known = ledger.get(id);
    const isLive = known?.endedAt === null;
    if (!isLive && ledger.size >= MOST_LIVE)
      throw new Failure("rate_limited", `There are already ${MOST_LIVE} live sessions, which is the limit.`);
    const process = typeof pid === "number" ? await identify(machine.processes, pid, origin.at) : pid;
    if (process?.start === null && state !== "ended")
      throw new Failure("bad_request", `No process has the pid ${pid}.`);

    // A report that names no pid leaves the session with the process that it had.
    const watchedProcess = pid === undefined && isLive ? known.process : process;
    // With no process to watch, only time can end the session.
    const seconds = expires ?? (watchedProcess ? null : DAY_SECONDS);
    const expiresAt = seconds && origin.at + seconds * 1000;
    const details: Details = { cwd, name: title && clip(title, 200), title: known ? undefined : session };
    const text = message ? clip(message, 2_000) : null;
    const signals: Signal[] = [
      { kind: "described", details, ...origin },
      { kind: "declared", state, text, process, expiresAt, ...origin },
    ];
    admit(ledger, id, await withProject(ledger, id, signals));
    const after = ledger.get(id);
    return context.json({ session: after && ledger.present(after) });
  });
}
