import { reveal } from "../../core/text";
import { giveAnswer, openRequestOf, type RequestOptions } from "../open-request";
import { print } from "../output";

export async function run(session: string | undefined, options: RequestOptions & { always?: boolean }): Promise<void> {
  const asked = await openRequestOf(session, options);
  await giveAnswer(asked, { decision: "allow", always: options.always }, "Approved", options);
  if (options.always && !options.json)
    for (const rule of asked.open.detail?.always ?? []) print(`Granted: ${reveal(rule)}`);
}
