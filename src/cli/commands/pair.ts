// `beckon pair` leads a user on a terminal to their first alert, with the dialogue in ../pair. For a script, or given a
// route, it prints the link and exits.
import type { Scope } from "../../core/model/pairing";
import { terminalColumns } from "../../system/tty";
import { type JsonOption, print, printJson } from "../output";
import { type Choice, invite, isChannel, subscribe } from "../pair/choice";
import { lead } from "../pair/lead";
import { guideText, linkText, SHORTER_WAYS, trustedRoutesText } from "../pair/texts";
import { textOf } from "../text-argument";
import { UsageError } from "../usage-error";

const WAY_FLAGS = ["ntfy", "telegram", "lan", "funnel", "tailscale", "url"] as const;

interface Options extends JsonOption, Partial<Record<Exclude<(typeof WAY_FLAGS)[number], "url">, boolean>> {
  scope: Scope;
  url?: string;
  server?: string;
  token?: string;
  api?: string;
}

export async function run(options: Options): Promise<void> {
  const { json, scope, url, server, api } = options;
  const [way, another] = WAY_FLAGS.filter((flag) => options[flag] !== undefined);
  if (another) throw new UsageError(`Choose --${way} or --${another}, not both.`);
  if (server && way !== "ntfy") throw new UsageError("--server goes with --ntfy.");
  if ((options.token || api) && way !== "telegram") throw new UsageError("--token and --api go with --telegram.");
  if (scope === "view" && isChannel(way)) throw new UsageError(`--scope is for the page, and not for --${way}.`);
  const token = options.token && (await textOf([options.token])).trim();
  const choice: Choice = { way, scope, url, server, token, api };

  const canAsk = !json && terminalColumns() !== null && process.stdin.isTTY;
  if (canAsk && (way === undefined || isChannel(way))) return lead(choice);
  return isChannel(way) ? printSubscription(choice, json) : printLink(choice, json);
}

async function printSubscription(choice: Choice, json?: boolean): Promise<void> {
  const subscription = await subscribe(choice);
  if (json) return printJson(subscription);
  print(`${guideText(subscription)}\n\nThen try it with \`beckon channels test ${subscription.channel}\`.`);
}

async function printLink(choice: Choice, json?: boolean): Promise<void> {
  const link = await invite(choice);
  if (json) return printJson(link);
  const { code, advice } = linkText(link);
  const trustedRoutes = link.fingerprint ? [trustedRoutesText(link)] : [];
  // The code comes last, so that a short window still shows it.
  print([SHORTER_WAYS, ...trustedRoutes, ...advice, code].join("\n\n"));
}
