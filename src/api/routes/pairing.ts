import { Hono } from "hono";
import * as v from "valibot";
import { SCOPES } from "../../core/model/pairing";
import type { Invitation } from "../../pairing";
import { HttpsOrigin } from "../../system/config";
import { Failure } from "../../system/errors";
import { bodyOf } from "../input";
import type { Services } from "../services";

const DEFAULT_CODE_SECONDS = 300;
const LONGEST_CODE_SECONDS = 900;

export const InvitationSchema = v.object({
  scope: v.optional(v.picklist(SCOPES), "control"),
  seconds: v.optional(
    v.pipe(v.number(), v.minValue(1), v.maxValue(LONGEST_CODE_SECONDS, "a code lasts at most 15 minutes")),
    DEFAULT_CODE_SECONDS,
  ),
  local: v.optional(v.boolean(), false),
  tailscale: v.optional(v.boolean(), false),
  lan: v.optional(v.boolean(), false),
  funnel: v.optional(v.boolean(), false),
  url: v.optional(v.string()),
});
export const PairRequest = v.object({ code: v.pipe(v.string(), v.maxLength(200)), name: v.optional(v.string(), "") });
export const PAIRING_BYTES = 2_000;
const Revocation = v.object({ device: v.nullable(v.string()) });

/** These routes invite and revoke devices, so they are for this computer alone. */
export function deviceRoutes({ pairing }: Services): Hono {
  return new Hono()
    .post("/pairings", async (context) =>
      context.json(await pairing.invite(withOneRoute(await bodyOf(context, InvitationSchema)))),
    )
    .get("/devices", (context) => context.json({ devices: pairing.list() }))
    .post("/devices/revoke", async (context) =>
      context.json({ revoked: pairing.revoke((await bodyOf(context, Revocation)).device) }),
    );
}

function withOneRoute(invitation: Invitation): Invitation {
  const { lan, tailscale, funnel, url } = invitation;
  if (url !== undefined && !v.is(HttpsOrigin, url)) {
    const wanted = "Give your tunnel's public address, with https:// and no path, such as https://desk.example.org.";
    throw new Failure("bad_request", `${wanted} With no tunnel, \`beckon pair --funnel\` makes an address for you.`);
  }
  // Release 0.1.0 took `tailscale` together with `url`, so that pair stays allowed.
  if ([lan, funnel, tailscale || url].filter(Boolean).length > 1)
    throw new Failure("bad_request", "Choose only one of lan, tailscale, funnel and url.");
  return invitation;
}
