// A bare `beckon`: the status, and a few commands that fit it.
import { receiptsOf } from "../agents/setup/receipts";
import type { Welcome } from "../core/model/desk";
import type { SessionList } from "../core/model/replies";
import { needingUser, type Session } from "../core/model/session";
import { shellWord } from "../core/text";
import { isFailure, messageOf } from "../system/errors";
import { pathsFor } from "../system/paths";
import { Client } from "./client";
import { printStatus } from "./commands/status";
import { STEPS, type Step, stepList } from "./next-steps";
import { print } from "./output";
import { idShortener } from "./short-ids";

const REPLY_MS = 3_000;
const MOST_STEPS = 3;

export async function run(): Promise<void> {
  const steps = await describeDaemon().catch((error) => {
    const isStopped = isFailure(error, "not_running");
    print(isStopped ? "Beckon is not running." : messageOf(error));
    return isStopped ? [STEPS.start, STEPS.demo, STEPS.doctor] : [STEPS.restart, STEPS.doctor];
  });
  print(`\n${stepList([...steps.slice(0, MOST_STEPS), STEPS.help])}`);
}

/** Prints the status, and returns the steps that fit it, the most pressing first. */
async function describeDaemon(): Promise<Step[]> {
  const client = new Client();
  const [list, welcome, paired] = await Promise.all([
    client.get<SessionList>("/sessions", REPLY_MS),
    // A daemon of an older release has no first run.
    client.get<Welcome>("/welcome", REPLY_MS).catch(() => null),
    hasPhone(client).catch(() => true),
  ]);
  printStatus(list);
  const { sessions, warnings = [] } = list;
  return [
    ...stepsToAnswer(sessions),
    needingUser(sessions).some(({ can }) => can.includes("focus")) && STEPS.focus,
    warnings.length > 0 && STEPS.doctor,
    sessions.length === 0 && receiptsOf(pathsFor()).length === 0 && STEPS.setup,
    welcome?.done === false && STEPS.welcome,
    sessions.length > 0 && STEPS.top,
    !paired && STEPS.pair,
    STEPS.open,
    STEPS.history,
  ].filter((step) => step !== false);
}

async function hasPhone(client: Client): Promise<boolean> {
  const [{ devices }, { channels }] = await Promise.all([
    client.get<{ devices: { local?: boolean }[] }>("/devices", REPLY_MS),
    client.get<{ channels: unknown[] }>("/channels", REPLY_MS),
  ]);
  return channels.length > 0 || devices.some(({ local }) => !local);
}

function stepsToAnswer(sessions: Session[]): Step[] {
  const asking = sessions.filter(({ request }) => request);
  const first = asking.find(({ can }) => can.includes("answer"));
  if (!first) return [];
  const name = asking.length > 1 ? ` ${shellWord(idShortener(sessions.map(({ id }) => id))(first.id))}` : "";
  return [
    [`request${name}`, "read all that it asks"],
    first.state === "question"
      ? [`answer${name} CHOICE`, "answer it, by an option's number or in your own words"]
      : [`approve${name}`, "allow it; `deny` refuses it"],
  ];
}
