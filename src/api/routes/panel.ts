import { Hono } from "hono";
import * as v from "valibot";
import { resolveSession } from "../../actions/resolve";
import { bodyOf } from "../input";
import { openNotificationSettings } from "../menu/desktop-files";
import type { Services } from "../services";

const FocusRequest = v.object({ session: v.string() });

/** These routes act on this computer's own screen, so no phone gets them. */
export function panelRoutes({ ledger, clicks, machine }: Services): Hono {
  return new Hono()
    .post("/panel/focus", async (context) => {
      const { session } = await bodyOf(context, FocusRequest);
      // The panel has closed by the time of the reply, so a failure or a hint is told in a banner too.
      const found = await clicks.carryOut(() => resolveSession(ledger, session));
      return context.json(await clicks.focus(found));
    })
    .post("/notifications/settings", async (context) => {
      await openNotificationSettings(machine);
      return context.json({});
    });
}
