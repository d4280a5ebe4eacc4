import { giveAnswer, openRequestOf, type RequestOptions } from "../open-request";

/** A first word is always the session, so that a mistyped name is never sent to another session as a reason. */
export async function run(
  session: string | undefined,
  words: string[],
  options: RequestOptions & { reason?: string },
): Promise<void> {
  const reason = options.reason ?? words.join(" ");
  await giveAnswer(await openRequestOf(session, options), { decision: "deny", reason }, "Denied", options);
}
