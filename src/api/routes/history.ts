import { type Context, Hono } from "hono";
import * as v from "valibot";
import { REPORTS } from "../../core/model/history";
import { failureIn, TELLS_FAILURE } from "../../system/child-failure";
import { Failure } from "../../system/errors";
import { run, selfCommand } from "../../system/run";
import { checked } from "../input";
import type { Services } from "../services";
import { forwarded } from "./forwarding";

const FILTERS = ["since", "until", "agent", "project"];
const PAGING = ["limit", "before", "after", "around"];
/** These query parameters go by another name as flags. */
const FLAG_NAMES: Record<string, string> = { around: "at" };
const MOST_RUNNING = 4;
/** The first command on a long history has to read it. */
const LIMIT_MS = 70_000;

/** Each route is the command of the same name, run as a process, which keeps history out of the daemon's memory and event loop. */
export function historyRoutes(services: Services): Hono {
  const { indexScheduler } = services;
  const onHost = forwarded(services);
  // An older host sends the whole conversation, and no cursors.
  const pageOnHost = forwarded(services, { adapt: ({ before = null, after = null }) => ({ before, after }) });
  let running = 0;

  async function runCommand(context: Context, command: string, flags: string[], ...args: string[]): Promise<Response> {
    const given = Object.entries(context.req.query()).filter(([name]) => flags.includes(name));
    const words = [
      command,
      "--json",
      ...given.map(([name, value]) => `--${FLAG_NAMES[name] ?? name}=${value}`),
      "--",
      ...args,
    ];
    if (words.some((word) => word.includes("\0")))
      throw new Failure("bad_request", "A value has a NUL character in it.");
    if (running >= MOST_RUNNING) throw new Failure("rate_limited", "History is busy. Try again in a moment.");
    running += 1;
    const { outcome, stdout, stderr } = await run([...selfCommand(), ...words], {
      limitMs: LIMIT_MS,
      env: { [TELLS_FAILURE]: "1" },
    }).finally(() => running--);
    if (outcome === "ok") return context.body(stdout, 200, { "Content-Type": "application/json" });
    if (outcome === "timeout") throw new Failure("unconfirmed", "History is still being read. Try again in a moment.");
    throw failureIn(stdout) ?? new Error(`${command} broke off. ${stderr.split("\n").at(-1)}`.trim());
  }

  const Grouping = v.optional(v.picklist(REPORTS), "daily");
  return new Hono()
    .get("/limits", (context) => context.json({ limits: indexScheduler.limits.get() }))
    .get("/usage", (context) =>
      runCommand(context, "usage", [...FILTERS, "timezone"], checked(Grouping, context.req.query("by"))),
    )
    .get("/search", (context) =>
      runCommand(context, "search", [...FILTERS, "limit", "in"], context.req.query("q") ?? ""),
    )
    .get("/history", (context) => runCommand(context, "history", [...FILTERS, "limit"]))
    .get("/history/:id", pageOnHost, (context) => runCommand(context, "show", PAGING, context.req.param("id")))
    .get("/history/:id/review", onHost, (context) => runCommand(context, "review", [], context.req.param("id")))
    .get("/history/:id/diff", onHost, (context) => runCommand(context, "diff", [], context.req.param("id")));
}

export function historyOwnerRoutes({ indexScheduler }: Services): Hono {
  return new Hono().post("/usage/refresh", (context) => {
    indexScheduler.refresh();
    return context.json({ refreshing: true });
  });
}
