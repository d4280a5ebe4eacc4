// The menu bar app decides nothing: it draws a finished view that it polls for here, and posts back what was clicked.
// view.ts has the shape of that view, and menu.ts builds it from pill.ts, rows.ts and icons.ts.
// actions.ts carries out the clicks. The panel is the page itself, so the app only asks here for a link to it.
import { Hono } from "hono";
import * as v from "valibot";
import { BUTTON_IDS } from "../../core/display/buttons";
import { bodyOf } from "../input";
import type { Services } from "../services";
import { menuActions } from "./actions";
import { Menu } from "./menu";

const Pid = v.pipe(v.number(), v.integer(), v.minValue(1));
const Action = v.object({ id: v.string(), button: v.optional(v.picklist(BUTTON_IDS)), text: v.optional(v.string()) });
const PresenceBody = v.object({
  pid: Pid,
  sequence: v.number(),
  frontmostPid: v.nullish(v.number(), null),
  idleSeconds: v.optional(v.number(), 0),
  locked: v.optional(v.boolean(), false),
  asleep: v.optional(v.boolean(), false),
  notifications: v.optional(v.picklist(["allowed", "denied", "undetermined", "unavailable"]), "unavailable"),
  notificationError: v.optional(v.string()),
  alertStyle: v.optional(v.picklist(["none", "banner", "alert"])),
  delivered: v.optional(v.array(v.string())),
  pillHidden: v.optional(v.boolean(), false),
  refusedHotkeys: v.optional(v.number(), 0),
  hasPanel: v.optional(v.boolean()),
  panelProblem: v.optional(v.string()),
});
const PanelRequest = v.object({ place: v.optional(v.pipe(v.string(), v.maxLength(2_000)), "") });
const ShortText = v.pipe(v.string(), v.maxLength(300));
const QrRequest = v.object({
  text: v.pipe(v.string(), v.nonEmpty(), v.maxBytes(1_000)),
  title: v.optional(ShortText, "Beckon"),
  caption: v.optional(ShortText, ""),
});

export function menuRoutes(services: Services): Hono {
  const menu = new Menu(services);
  const act = menuActions(services, menu);
  return new Hono()
    .get("/menu", async (context) => context.json(await menu.after(context.req.query("after"), context.req.raw.signal)))
    .post("/menu/actions", async (context) => {
      await act(await bodyOf(context, Action));
      return context.json({});
    })
    .post("/menu/presence", async (context) => {
      services.presence.receive(await bodyOf(context, PresenceBody));
      return context.json({});
    })
    .post("/menu/panel", async (context) =>
      context.json({ url: await services.desk.panelLink((await bodyOf(context, PanelRequest)).place) }),
    )
    .post("/menu/qr", async (context) => {
      menu.showQr(await bodyOf(context, QrRequest));
      return context.json({});
    });
}
