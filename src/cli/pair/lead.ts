// The dialogue of `beckon pair`: choose a way, show its code, wait for the phone, and end with a test alert.
import type { ChannelInfo } from "../../core/model/channels";
import type { Device, DeviceTest, PairingLink, Way } from "../../core/model/pairing";
import { oneLine } from "../../core/text";
import { Failure, isFailure, messageOf } from "../../system/errors";
import { pollUntil } from "../../system/poll";
import { Client } from "../client";
import { print, warn } from "../output";
import { type Choice, invite, isChannel, subscribe } from "./choice";
import { agrees, ask, stopAsking } from "./questions";
import { guideText, linkText, SHORTER_WAYS, wrapped } from "./texts";

const POLL_MS = 300;
/** A Telegram bot's code lasts this long. */
const BIND_MS = 900_000;

export async function lead(given: Choice): Promise<void> {
  try {
    const choice = given.way ? given : await chooseWay(given);
    await (isChannel(choice.way) ? leadToChannel(choice) : leadToPage(choice));
  } finally {
    await stopAsking();
  }
}

async function chooseWay({ scope }: Choice): Promise<Choice> {
  const { ways: all } = await new Client().get<{ ways: Way[] }>("/ways");
  const ways = all.filter(({ id }) => scope === "control" || !isChannel(id));
  print("How should Beckon reach your phone?\n");
  for (const [index, { name, gives, obstacle, inUse }] of ways.entries()) {
    print(`${index + 1}. ${name}${inUse ? " (in use)" : ""}\n   ${wrapped(gives, 3)}`);
    if (obstacle) print(`   ${wrapped(`Not available: ${obstacle}`, 3)}`);
  }
  const usual = String(ways.findIndex(({ obstacle }) => !obstacle) + 1);
  while (true) {
    const answer = (await ask(`\nChoose a number [${usual}]:`)).toLowerCase() || usual;
    const way = ways.find(({ id }, index) => answer === id || answer === String(index + 1));
    if (way && !way.obstacle) return { way: way.id, scope, url: way.address };
    print(way?.obstacle ? wrapped(way.obstacle) : `Type a number from 1 to ${ways.length}, or press Ctrl-C to stop.`);
  }
}

async function leadToChannel(choice: Choice): Promise<void> {
  const client = new Client();
  const isTelegram = choice.way === "telegram";
  const asksForToken = isTelegram && !choice.token;
  if (asksForToken)
    print(
      `\n${wrapped("In Telegram, send /newbot to @BotFather and answer its two questions. It gives you a token.")}`,
    );
  const subscription = asksForToken
    ? await askUntilTaken("Paste the token:", (token) => subscribe({ ...choice, token }))
    : await subscribe(choice);
  const name = subscription.channel;
  print(`\n${guideText(subscription)}\n`);
  if (isTelegram) await waitForStart(name);
  else await ask("Press Enter once you have subscribed, and Beckon sends a test.");

  const send = async (): Promise<string | null> =>
    (await client.post<{ results: { problem: string | null }[] }>("/channels/test", { name })).results[0]?.problem ??
    null;
  const hint = isTelegram ? "the chat is not muted" : "the topic is spelled as above";
  await confirmTest(send, `Check that ${hint}, that the app may show notifications, and that no Focus mode is on.`);
  print(wrapped("Done. Your phone now hears of a wait that you leave unanswered, and at once if you are away."));
  print(wrapped("To read and answer sessions on it too, run `beckon pair` again and choose a way to the page."));
}

async function waitForStart(name: string): Promise<void> {
  print("Waiting for you to tap Start. Ctrl-C stops waiting.");
  const isBound = async (): Promise<boolean> =>
    (await new Client().get<{ channels: ChannelInfo[] }>("/channels")).channels.some(
      (channel) => channel.name === name && channel.problem === null,
    );
  if (!(await pollUntil(BIND_MS, isBound, POLL_MS)))
    throw new Failure("timeout", "The code has expired. Run `beckon pair --telegram` for a new one.");
}

async function leadToPage(choice: Choice): Promise<void> {
  if (choice.way === "funnel" && !(await agrees("This gives the page a public address on the internet. Go on?")))
    return;
  const since = new Date().toISOString();
  const link = await (choice.way === "url" ? inviteThroughTunnel(choice) : checkedLink(choice));
  // The code comes last, so that a short window still shows it.
  const { code, advice } = linkText(link);
  print(`\n${[...advice, code].join("\n\n")}`);

  const device = await waitForDevice(link, since);
  print(`\nPaired ${oneLine(device.name)}.`);
  const send = async (): Promise<string | null> =>
    (await new Client().post<DeviceTest>("/devices/test", { device: device.id })).problem;
  await confirmTest(send, "Keep the page open and in front on the phone.");
  const next = link.fingerprint
    ? `This pairing alerts only while the page is open. ${SHORTER_WAYS}`
    : "For alerts while the page is closed, turn on push under Alerts. On an iPhone, first tap Share, then Add to Home Screen.";
  print(wrapped(`Done. ${next}`));
}

function inviteThroughTunnel(choice: Choice): Promise<PairingLink> {
  const { url: usual = "" } = choice;
  const question = `Your tunnel's https address${usual && ` [${usual}]`}:`;
  return askUntilTaken(question, (url) => checkedLink({ ...choice, url: url || usual }));
}

function checkedLink(choice: Choice): Promise<PairingLink> {
  print("Checking the route…");
  return invite(choice);
}

async function waitForDevice({ expiresAt }: PairingLink, since: string): Promise<Device> {
  print("Waiting for the phone. After Ctrl-C the code still works.");
  const newcomer = async (): Promise<Device | undefined> =>
    (await new Client().get<{ devices: Device[] }>("/devices")).devices.find(
      ({ local, pairedAt }) => !local && pairedAt >= since,
    );
  const device = await pollUntil(Date.parse(expiresAt) - Date.now(), newcomer, POLL_MS);
  if (!device)
    throw new Failure("timeout", "The code has expired unused. Run `beckon pair` for a new one, or for another way.");
  return device;
}

/** Asks again for as long as the daemon finds fault with the answer. */
async function askUntilTaken<Reply>(question: string, take: (answer: string) => Promise<Reply>): Promise<Reply> {
  while (true) {
    try {
      return await take(await ask(question));
    } catch (error) {
      if (!isFailure(error, "bad_request") && !isFailure(error, "channel")) throw error;
      warn(messageOf(error));
    }
  }
}

/** Sends test alerts until the user has seen one, and throws if they give up. `send` returns its problem, or null. */
async function confirmTest(send: () => Promise<string | null>, hint: string): Promise<void> {
  do {
    const problem = await send();
    if (!problem && (await agrees("A test alert is on its way. Did it arrive?"))) return;
    print(wrapped(problem ? `The test alert was not delivered. ${problem}` : hint));
  } while (await agrees("Send another?"));
  throw new Failure("unconfirmed", "No test alert arrived. What you set up stays; run `beckon pair` to try again.");
}
