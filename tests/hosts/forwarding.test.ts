import { expect, test } from "bun:test";
import { routeTables } from "../harness/routes";
import { Sandbox } from "../harness/sandbox";
import { withoutNetwork } from "./machine";

/** Each machine keeps these for itself. Any other route about a session has to go to the session's own machine. */
const ANSWERED_HERE = [
  "GET /v1/sessions/:id",
  "GET /v1/sessions/:id/explain",
  "POST /v1/sessions/:id/seen",
  "POST /v1/sessions/:id/rename",
  "POST /v1/sessions/:id/group",
  "POST /v1/sessions/:id/pin",
  "POST /v1/sessions/:id/mute",
  "POST /v1/sessions/:id/select",
  // Only an ended session is resumed on its host.
  "POST /v1/sessions/:id/resume",
];

test("every route about a host's session is forwarded, but for those that each machine keeps for itself", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  withoutNetwork(here, { there });
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  await there.json("notify", "--agent", "build", "--session", "nightly", "--state", "working");
  await here.json("hosts", "add", "there");
  // With the host gone, a route that forwards says so.
  await there.json("stop");
  await here.reaches("build:nightly", "unreachable");

  const answeredHere = [];
  for (const route of routeTables().local.filter((one) => /\/(sessions|history)\/:id/.test(one))) {
    const [method, path] = route.split(" ");
    const body = method === "POST" ? JSON.stringify({ text: "Go on", name: "nightly", key: "Tab" }) : undefined;
    const { error } = await (await here.api(path.replace(":id", "build:nightly"), { method, body })).json();
    if (error?.code !== "unreachable") answeredHere.push(route);
  }
  expect(answeredHere.sort()).toEqual(ANSWERED_HERE.toSorted());
});
