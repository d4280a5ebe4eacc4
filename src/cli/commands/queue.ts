import type { Queue } from "../../core/model/fleet";
import { sessionRoute } from "../../core/model/routes";
import { oneLine } from "../../core/text";
import { Failure } from "../../system/errors";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";
import { table } from "../table";
import { textOf } from "../text-argument";
import { UsageError } from "../usage-error";

type Options = JsonOption & Partial<Record<"edit" | "move" | "to" | "remove", string>> & { clear?: boolean };

export async function run(session: string, words: string[], options: Options): Promise<void> {
  const reply = await carryOut(
    sessionRoute(session, "queue"),
    words.length > 0 ? await textOf(words) : undefined,
    options,
  );
  if (options.json) return printJson(reply);
  const rows = reply.queue.map(({ text, status }, index) => [String(index + 1), status, text]);
  print(rows.length > 0 ? table(["#", "STATUS", "PROMPT"], rows) : "Nothing is queued.");
  if (reply.heldFor) print(`Prompt 1: ${oneLine(reply.heldFor)}`);
}

async function carryOut(
  route: string,
  text: string | undefined,
  { edit, move, to, remove, clear }: Options,
): Promise<Queue> {
  const client = new Client();
  const flags = [edit, move, remove, clear].filter(Boolean).length;
  // `--edit` needs a text, and the other flags take none.
  const textFitsFlag = edit ? text !== undefined : text === undefined;
  if (flags > 1 || (flags === 1 && !textFitsFlag) || (to && !move))
    throw new UsageError(
      "Give a text, or one of: --edit NUMBER TEXT, --move NUMBER [--to NUMBER], --remove NUMBER, --clear.",
    );
  if (clear) return client.post(`${route}/clear`);
  if (flags === 0) return text === undefined ? client.get(route) : client.post(route, { text });
  const number = Number(edit ?? move ?? remove);
  const item = (await client.get<Queue>(route)).queue[number - 1];
  if (!item) throw new Failure("not_found", `The queue has no prompt ${number}.`);
  return client.post(`${route}/${item.id}`, { text, position: move && Number(to ?? 1), remove: Boolean(remove) });
}
