import { resolve } from "node:path";
import type { Guide } from "../../channels/driver";
import type { ChannelInfo } from "../../core/model/channels";
import { withoutControls } from "../../core/text";
import { findProgram } from "../../system/run";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";
import { guideText } from "../pair/texts";
import { table } from "../table";
import { textOf } from "../text-argument";
import { UsageError } from "../usage-error";

type Options = JsonOption & { token?: string; secret?: string; server?: string };

const KINDS = `Name the kind of channel:
beckon channels add ntfy: alerts through the ntfy app, on a secret topic that Beckon makes
beckon channels add telegram --token TOKEN: alerts through a Telegram bot
beckon channels add webhook URL: Slack, Discord or a server of your own
beckon channels add command -- PROGRAM: a program that runs for each alert`;

export async function run(action: string, [subject, ...target]: string[], options: Options): Promise<void> {
  const client = new Client();
  if (subject === undefined && (action === "add" || action === "remove"))
    throw new UsageError(action === "add" ? KINDS : "Name the channel. `beckon channels` lists them.");
  if (action === "add") return add(client, subject ?? "", target, options);
  if (action === "test") return test(client, subject, options);
  const { channels } = await (action === "list"
    ? client.get<{ channels: ChannelInfo[] }>("/channels")
    : client.post<{ channels: ChannelInfo[] }>("/channels/remove", { name: subject }));
  if (options.json) return printJson({ channels });
  const rows = channels.map(({ name, kind, target, details, problem }) => [
    name,
    kind,
    target,
    details ? "on" : "off",
    problem ?? "ok",
  ]);
  print(
    rows.length > 0
      ? table(["NAME", "KIND", "TARGET", "DETAILS", "STATUS"], rows)
      : "No channels. Run `beckon channels add ntfy` for alerts on your phone, or `beckon channels add` for the other kinds.",
  );
}

async function add(
  client: Client,
  kind: string,
  [first, ...rest]: string[],
  { json, ...options }: Options,
): Promise<void> {
  if (options.server && (kind !== "ntfy" || first))
    throw new UsageError("--server is for `beckon channels add ntfy` with no address.");
  if (kind === "telegram" && !first && !options.token)
    throw new UsageError("Give the bot's token from BotFather with --token, or let `beckon pair --telegram` lead you.");
  const [given, token, secret] = await Promise.all(
    [first, options.token, options.secret].map(async (value) => value && (await textOf([value])).trim()),
  );
  const program = given && kind === "command" ? programPath(given) : null;
  const body = { ...options, kind, token, secret, target: given ? [program || given, ...rest] : [] };
  const reply = await client.post<{ channel: ChannelInfo; next: string | null } & Partial<Guide>>("/channels", body);
  const { name, details, secretsIn } = reply.channel;
  if (json) return printJson(reply);
  print(
    `Added ${name}. It is told ${details ? "commands, questions and replies" : "only the agent, project and state"}.`,
  );
  if (secretsIn === "file") print("No keychain took its secrets, so they are in a file that only you can read.");
  const { steps, url, next } = reply;
  if (steps && url && !next) print(`\n${guideText({ steps, url })}\n`);
  print(withoutControls(next ?? `Try it with \`beckon channels test ${name}\`.`));
}

/** The command looks the program up, since the daemon has another working folder and PATH. */
function programPath(name: string): string | null {
  return name.includes("/") ? resolve(name) : findProgram(name);
}

async function test(client: Client, name: string | undefined, { json }: JsonOption): Promise<void> {
  const { results } = await client.post<{ results: { name: string; problem: string | null }[] }>("/channels/test", {
    name,
  });
  if (results.length === 0 || results.some(({ problem }) => problem)) process.exitCode = 1;
  if (json) printJson({ results });
  else
    print(
      results.map(({ name, problem }) => `${name}: ${problem ?? "sent"}`).join("\n") || "There is no channel to test.",
    );
}
