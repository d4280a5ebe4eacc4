import { openPage } from "../../actions/open-page";
import type { Welcome } from "../../core/model/desk";
import type { PairingLink } from "../../core/model/pairing";
import { pathsFor } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { pollUntil } from "../../system/poll";
import { run as runProgram } from "../../system/run";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

const ALERT_MS = 5_000;
const POLL_MS = 250;

export async function run(options: JsonOption & { practice?: boolean }): Promise<void> {
  if (options.practice) return practise(options);
  const link = await openWelcome();
  if (options.json) return printJson(link);
  const lead = link.opened ? "If no page has opened, use" : "No browser could be opened. Use";
  print(`${lead} this link, which works once:\n${link.url}`);
  if (!link.opened) print("Without a browser, `beckon welcome --practice` gives you a request to try.");
}

export async function openWelcome(): Promise<PairingLink & { opened: boolean }> {
  const link = await new Client().post<PairingLink>("/pairings", { local: true });
  const url = `${link.url}&view=welcome`;
  return {
    ...link,
    url,
    opened: await openPage(url, { run: runProgram, platform: PLATFORM, file: pathsFor().opener }),
  };
}

async function practise({ json }: JsonOption): Promise<void> {
  const client = new Client();
  const welcome = await client.post<Welcome>("/practice");
  if (json) return printJson(welcome);
  print("A practice request is waiting. No agent is asking, and nothing runs whichever you choose.");
  const outcome = await pollUntil(
    ALERT_MS,
    async () => {
      const { practice, notifications } = await client.get<Welcome>("/welcome");
      return (practice?.notified && "shown") || (notifications.notifier === null && "lost");
    },
    POLL_MS,
  );
  if (outcome === "shown") print("Click its notification, or answer it here:");
  else print("Its notification has not been shown, and `beckon doctor` says why. Answer it here:");
  print("  beckon request practice\n  beckon approve practice");
}
