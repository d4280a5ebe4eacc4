// The daemon's HTTP API. Each file in routes/ serves one feature, and leaves the work to that feature's own folder.
// server.ts serves the API on the unix socket, where file permissions keep others out. tls-app.ts serves phones, and
// plain-app.ts the panel and this computer's browser; guard.ts and paired-only.ts put a token in front of both.
// menu/ decides all that the Mac's menu bar app shows.
import { Hono } from "hono";
import { inspectTerminals } from "../actions/focus";
import { describeServer } from "../alerts/desktop/notification-server";
import type { Diagnosis } from "../core/model/replies";
import { messageOf } from "../system/errors";
import { PLATFORM } from "../system/platform";
import { recordAgentsActions } from "./askers";
import { withJsonErrors } from "./errors";
import { limitBody } from "./input";
import { menuRoutes } from "./menu";
import { plainApp } from "./plain-app";
import { answerRoutes } from "./routes/answers";
import { channelRoutes } from "./routes/channels";
import { configRoutes } from "./routes/config";
import { eventRoutes } from "./routes/events";
import { feedRoutes } from "./routes/feed";
import { fleetOwnerRoutes, fleetRoutes } from "./routes/fleet";
import { historyOwnerRoutes, historyRoutes } from "./routes/history";
import { hookRoutes } from "./routes/hooks";
import { hostOwnerRoutes, hostRoutes } from "./routes/hosts";
import { liveRoutes } from "./routes/live";
import { notifyRoutes } from "./routes/notify";
import { deviceRoutes } from "./routes/pairing";
import { panelRoutes } from "./routes/panel";
import { sessionRoutes } from "./routes/sessions";
import { setupRoutes } from "./routes/setup";
import { silenceRoutes } from "./routes/silence";
import { wayRoutes } from "./routes/ways";
import { welcomeRoutes } from "./routes/welcome";
import type { Services } from "./services";
import { pairRoute, tlsApp } from "./tls-app";

/** The routes of each listener. The socket's are `local`, the plain listener has fewer, and TLS has the fewest. */
export interface Api {
  local: Hono;
  plain: Hono;
  tls: Hono;
}

export function createApi(services: Services): Api {
  const shared = new Hono();
  for (const routes of [
    hostRoutes,
    sessionRoutes,
    answerRoutes,
    eventRoutes,
    liveRoutes,
    silenceRoutes,
    historyRoutes,
    fleetRoutes,
    hookRoutes,
  ]) {
    shared.route("/", routes(services));
  }
  // These routes are for this computer alone, so TLS never has them.
  const desk = new Hono();
  for (const routes of [
    deviceRoutes,
    channelRoutes,
    wayRoutes,
    configRoutes,
    setupRoutes,
    welcomeRoutes,
    panelRoutes,
  ]) {
    desk.route("/", routes(services));
  }
  const local = new Hono()
    .use(limitBody())
    .use(recordAgentsActions(services))
    .route("/v1", shared)
    .route("/v1", pairRoute(services))
    .route("/v1", desk)
    .route("/v1", notifyRoutes(services))
    .route("/v1", hostOwnerRoutes(services))
    .route("/v1", feedRoutes(services))
    .route("/v1", fleetOwnerRoutes(services))
    .route("/v1", historyOwnerRoutes(services))
    .route("/v1", menuRoutes(services))
    .get("/v1/health", (context) => context.json(services.health()))
    .get("/v1/diagnosis", async (context) => {
      const { ledger, machine, presence, notifiers } = services;
      const [terminals, notifications, notificationServer] = await Promise.all([
        inspectTerminals(ledger, machine).catch((error) => [{ name: "Processes", problem: messageOf(error) }]),
        notifiers.choice(),
        PLATFORM === "darwin" ? null : describeServer(),
      ]);
      return context.json<Diagnosis>({
        terminals,
        app: presence.current(),
        notifications,
        bannerProblem: notifiers.problem,
        notificationServer,
      });
    })
    .post("/v1/alerts/test", async (context) => context.json(await services.notifiers.test()))
    .post("/v1/shutdown", (context) => {
      services.shutDown();
      return context.json({ stopping: true });
    });
  return {
    local: withJsonErrors(local),
    plain: withJsonErrors(plainApp(services, shared, desk)),
    tls: withJsonErrors(tlsApp(services, shared)),
  };
}
