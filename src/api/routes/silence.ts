import { Hono } from "hono";
import * as v from "valibot";
import { setMuted, snooze } from "../../actions/silence";
import { inProject } from "../../core/folders";
import type { SilenceReply } from "../../core/model/replies";
import type { Silence } from "../../core/state/alerts";
import { folded } from "../../core/text";
import { Failure } from "../../system/errors";
import { nearestNames, noSuchProject } from "../../system/nearest";
import { BRIEF_MS, realFolder, unlessBlocked } from "../../system/project-folders";
import { bodyOf } from "../input";
import type { Services } from "../services";
import { sessionIn } from "./sessions";

const Muted = v.optional(v.boolean(), true);
const SessionMute = v.object({ muted: Muted });
const ProjectMute = v.object({ project: v.pipe(v.string(), v.nonEmpty(), v.maxLength(4096)), muted: Muted });
const Snooze = v.object({
  seconds: v.pipe(v.number(), v.minValue(0), v.maxValue(365 * 86_400, "a snooze lasts at most a year")),
});

function reply({ sessions, projects, snoozedUntil }: Silence): SilenceReply {
  const snoozed = snoozedUntil !== null && snoozedUntil > Date.now();
  return { sessions, projects, snoozedUntil: snoozed ? new Date(snoozedUntil).toISOString() : null };
}

export function silenceRoutes({ ledger, fleet }: Services): Hono {
  return new Hono()
    .get("/silence", (context) => context.json(reply(ledger.silence.get())))
    .post("/sessions/:id/mute", async (context) => {
      const { muted } = await bodyOf(context, SessionMute);
      return context.json(reply(setMuted(ledger, "sessions", sessionIn(context, ledger).id, muted)));
    })
    .post("/projects/mute", async (context) => {
      const { project: typed, muted } = await bodyOf(context, ProjectMute);
      const real = typed.startsWith("/") ? await realFolder(typed, BRIEF_MS).catch(unlessBlocked(null)) : null;
      const { projects } = ledger.silence.get();
      const known = projects.find((name) => [typed, real ?? typed].map(folded).includes(folded(name)));
      if (!muted && known === undefined) {
        const nearest = nearestNames(typed, projects);
        throw new Failure("not_found", `That project is not muted.${nearest} \`beckon mute\` lists what is.`);
      }
      const project = known ?? real ?? typed;
      const silence = reply(setMuted(ledger, "projects", project, muted));
      const places = muted && !real ? fleet.projects.places() : null;
      if (!places || places.some((place) => inProject(place, project))) return context.json(silence);
      return context.json({ ...silence, warnings: [noSuchProject(project, places)] });
    })
    .post("/snooze", async (context) => context.json(reply(snooze(ledger, (await bodyOf(context, Snooze)).seconds))));
}
