// Slack's message format and error codes, for the webhook driver.
import type { Alert } from "../core/model/channels";
import { clip, escapeMarkup } from "../core/text";
import { DeliveryError } from "./driver";
import { bodyOf } from "./message";

const SECTION_LENGTH = 3_000;

const NEW_WEBHOOK = "Make a new webhook, and add the channel again.";
const REVOKED = `The webhook has been revoked, or its address is wrong. ${NEW_WEBHOOK}`;
const FORBIDDEN = "The workspace does not let this webhook post there. Ask an admin, or choose another Slack channel.";

/** What the error codes of Slack's incoming webhooks mean. Slack asks that none of these be tried again. */
const ERRORS = new Map([
  ["invalid_token", REVOKED],
  ["no_active_hooks", REVOKED],
  ["no_service", REVOKED],
  ["no_service_id", REVOKED],
  ["no_team", REVOKED],
  ["team_disabled", `Its workspace is no longer active. ${NEW_WEBHOOK}`],
  ["channel_not_found", `Its Slack channel is gone. ${NEW_WEBHOOK}`],
  ["channel_is_archived", `Its Slack channel is archived. ${NEW_WEBHOOK}`],
  ["action_prohibited", FORBIDDEN],
  ["posting_to_general_channel_denied", FORBIDDEN],
]);

/** Slack needs `&`, `<` and `>` escaped even in plain text. Each `unfurl` switch stops only one kind of preview. */
export function slackMessage(alert: Alert): object {
  // The entities count towards the limit, and a cut must not leave half of one.
  const text = clip(escapeMarkup(`${alert.title}\n${bodyOf(alert)}`), SECTION_LENGTH).replace(/&[a-z]*…$/, "…");
  return {
    text: escapeMarkup(alert.title),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [{ type: "section", text: { type: "plain_text", emoji: false, text } }],
  };
}

/** Only a known code is repeated, since any other reply could hold the address. */
export function slackErrorOf(reply: string): DeliveryError | null {
  const meaning = ERRORS.get(reply.trim());
  return meaning ? new DeliveryError(`Slack refused it (${reply.trim()}). ${meaning}`, "never") : null;
}
