import type { SilenceReply } from "../../core/model/replies";
import { Client } from "../client";
import { parseDuration } from "../duration";
import { type JsonOption, print, printJson } from "../output";

export async function run(duration: string, options: JsonOption & { off?: boolean }): Promise<void> {
  const seconds = options.off || duration.toLowerCase() === "off" ? 0 : parseDuration(duration, "m");
  const silence = await new Client().post<SilenceReply>("/snooze", { seconds });
  if (options.json) return printJson(silence);
  if (!silence.snoozedUntil) return print("Alerts are on.");
  const until = new Date(silence.snoozedUntil);
  const when = `${seconds < 86_400 ? "" : `${until.toDateString()}, `}${until.toTimeString().slice(0, 5)}`;
  print(`No alerts until ${when}. End it early with \`beckon snooze off\`.`);
}
