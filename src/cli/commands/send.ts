import type { Sent } from "../../core/model/replies";
import { sessionRoute } from "../../core/model/routes";
import { Client } from "../client";
import { type JsonOption, print, printJson, warn } from "../output";
import { textOf } from "../text-argument";

export async function run(session: string, words: string[], options: JsonOption): Promise<void> {
  const text = await textOf(words);
  const sent = await new Client().post<Sent>(sessionRoute(session, "send"), { text });
  if (options.json) printJson(sent);
  else
    print(
      sent.delivery === "queued"
        ? `${sent.session} has it, and reads it after its current step.`
        : `${sent.session} has it.`,
    );
  if (sent.note) warn(sent.note);
}
