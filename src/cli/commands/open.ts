import { openPage } from "../../actions/open-page";
import type { PairingLink } from "../../core/model/pairing";
import { sessionRoute } from "../../core/model/routes";
import type { Session } from "../../core/model/session";
import { pathsFor } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import { run as runProgram } from "../../system/run";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";

export async function run(query: string | undefined, options: JsonOption): Promise<void> {
  const client = new Client();
  const found = query === undefined ? null : await client.get<{ session: Session }>(sessionRoute(query));
  const link = await client.post<PairingLink>("/pairings", { local: true });
  const url = link.url + (found ? `&session=${encodeURIComponent(found.session.id)}` : "");
  const opened = await openPage(url, { run: runProgram, platform: PLATFORM, file: pathsFor().opener });
  if (options.json) return printJson({ ...link, url, opened });
  print(
    `${opened ? "If no page has opened, use" : "No browser could be opened. Use"} this link, which works once:\n${url}`,
  );
}
