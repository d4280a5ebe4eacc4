import { requestText } from "../../core/display/request-text";

import { describeCall } from "../../core/model/session";
import { reveal } from "../../core/text";
import { nameOf, openRequestOf } from "../open-request";
import { type JsonOption, print, printJson } from "../output";

export async function run(query: string | undefined, options: JsonOption): Promise<void> {
  const { session, open } = await openRequestOf(query, options);
  const { request, detail } = open;
  if (query === undefined && !options.json) print(`Session: ${nameOf(session)}`);
  if (options.json) printJson(open);
  else if (detail) print(`${reveal(request.tool ?? "Request")} (${request.id})\n${requestText(detail)}`);
  else print(`${reveal(describeCall(request))}\nThis request can be answered only in its terminal.`);
}
