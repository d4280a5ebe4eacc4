import { Hono } from "hono";
import { inspectTerminals } from "../actions/focus";
import { describeServer } from "../alerts/notification-server";
import { messageOf } from "../system/errors";
import { PLATFORM } from "../system/platform";
import { answerRoutes } from "./answers";
import { recordAgentsActions } from "./askers";
import { channelRoutes } from "./channels";
import { withJsonErrors } from "./errors";
import { eventRoutes } from "./events";
import { feedRoutes } from "./feed";
import { fleetOwnerRoutes, fleetRoutes } from "./fleet";
import { historyOwnerRoutes, historyRoutes } from "./history";
import { hookRoutes } from "./hooks";
import { forwardingRoutes, hostOwnerRoutes } from "./hosts";
import { limitBody } from "./input";
import { liveRoutes } from "./live";
import { menuRoutes } from "./menu";
import { notifyRoutes } from "./notify";
import { pairRoute, remoteApp } from "./remote/app";
import { deviceRoutes } from "./remote/owner";
import type { Diagnosis } from "./replies";
import type { Services } from "./services";
import { sessionRoutes } from "./sessions";
import { silenceRoutes } from "./silence";

/** The routes on the socket, and those over TLS. */
export function createApi(services: Services): { local: Hono; remote: Hono } {
  const shared = new Hono();
  for (const routes of [
    forwardingRoutes,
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
  const local = new Hono()
    .use(limitBody())
    .use(recordAgentsActions(services))
    .route("/v1", shared)
    .route("/v1", pairRoute(services))
    .route("/v1", deviceRoutes(services))
    .route("/v1", notifyRoutes(services))
    .route("/v1", channelRoutes(services))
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
  return { local: withJsonErrors(local), remote: withJsonErrors(remoteApp(services, shared)) };
}
