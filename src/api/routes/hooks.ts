import { Hono } from "hono";
import type { Services } from "../services";

export function hookRoutes({ hookDrift }: Services): Hono {
  return new Hono().post("/hooks/repair", async (context) => {
    context.set("action", "repair hooks");
    return context.json({ repaired: await hookDrift.repair() });
  });
}
