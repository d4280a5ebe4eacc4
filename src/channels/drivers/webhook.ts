import type { Alert } from "../../core/model/channels";
import { clip } from "../../core/text";
import { Failure } from "../../system/errors";
import type { ChannelDriver } from "../driver";
import { accepted, credentialsOf, post, webAddress } from "../http";
import { bodyOf } from "../message";
import { slackErrorOf, slackMessage } from "../slack";

/** Discord's flag for a message without link previews. */
const NO_EMBEDS = 4;

const FORMATS = {
  json: (alert: Alert): object => ({ ...alert, text: alert.text && clip(alert.text, 20_000) }),
  slack: slackMessage,
  /**
   * Discord shows text without markup only in a code block, so the text must not end it. The limit is 2,000 characters.
   */
  discord: (alert: Alert): object => ({
    content: `\`\`\`\n${clip(`${alert.title}\n${bodyOf(alert)}`.replace(/`(?=`)/g, "`\u200b"), 1_990)}\n\`\`\``,
    allowed_mentions: { parse: [] },
    flags: NO_EMBEDS,
  }),
};

export const webhook: ChannelDriver<{ url: string; format: keyof typeof FORMATS; secret?: string }> = {
  name: "webhook",
  prepare({ target: [address], secret, format: given }) {
    const { href, host } = webAddress(address, "Give the webhook's address.");
    const formatOfHost = /(?:^|\.)(slack|discord)(?:app|-gov)?\.com$/.exec(host)?.[1];
    const format = given ?? formatOfHost ?? "json";
    if (!Object.hasOwn(FORMATS, format)) throw new Failure("bad_request", "The format is json, slack or discord.");
    return { secrets: { url: href, format: format as keyof typeof FORMATS, secret }, target: `${host} (${format})` };
  },
  open: ({ url, format, secret }) => ({
    send({ alert }, signal) {
      const body = JSON.stringify(FORMATS[format](alert));
      const address = new URL(url);
      const headers = credentialsOf(address);
      // Without this, Discord reports success even for a message that it does not save.
      if (format === "discord") address.searchParams.set("wait", "true");
      if (secret)
        headers["X-Beckon-Signature"] = `sha256=${new Bun.CryptoHasher("sha256", secret).update(body).digest("hex")}`;
      return accepted(() => post(address, body, headers, signal), format === "slack" ? slackErrorOf : undefined);
    },
  }),
};
