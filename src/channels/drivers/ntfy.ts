import type { WaitState } from "../../core/model/session";
import { Failure } from "../../system/errors";
import { newTypedSecret } from "../../system/tokens";
import type { ChannelDriver } from "../driver";
import { accepted, credentialsOf, PASSWORD_ADVICE, post, webAddress, withinBytes } from "../http";
import { bodyOf } from "../message";
import { ntfyGuide } from "./ntfy-guide";

const PRIORITIES: Record<WaitState, number> = { approval: 5, question: 4, error: 4, done: 3 };
/** Past 4,096 bytes a message becomes an attachment. */
const MESSAGE_BYTES = 3_500;
const USAGE = "Give the topic's address, such as https://ntfy.sh/TOPIC.";
/** Four groups hold 78 bits, and can still be typed into an iPhone. */
const TOPIC_GROUPS = 4;

function newTopicOn(server: string | undefined): URL {
  const url = webAddress(server, "Give the server's address, such as https://ntfy.example.org.");
  url.pathname = `${url.pathname.replace(/\/$/, "")}/beckon-${newTypedSecret(TOPIC_GROUPS).toLowerCase()}`;
  return url;
}

/** On a public server the topic's name is the password, so the whole address is a secret. */
export const ntfy: ChannelDriver<{ server: string; topic: string; headers: Record<string, string> }> = {
  name: "ntfy",
  prepare({ target: [address], token, server: chosen }) {
    const url = address === undefined ? newTopicOn(chosen) : webAddress(address, USAGE);
    // A password such as 12/34 reads as a port and a path, and the user's name as the server.
    if ((url.pathname + url.search + url.hash).includes("@"))
      throw new Failure("bad_request", `That address has an @ after its server's name. ${PASSWORD_ADVICE}`);
    if (token && /[^ -~]/.test(token))
      throw new Failure("bad_request", "The token has a character that no token has. Copy it again.");
    const [, prefix = "", topic] = /^(.*\/)([\w-]{1,64})\/?$/.exec(url.pathname) ?? [];
    if (!topic)
      throw new Failure("bad_request", `A topic has 1 to 64 letters, digits, dashes or underscores. ${USAGE}`);
    const headers = token ? { Authorization: `Bearer ${token}` } : credentialsOf(url);
    const server = url.origin + prefix;
    const prepared = { secrets: { server, topic, headers }, target: url.host };
    return address === undefined ? { ...prepared, guide: ntfyGuide(server, topic) } : prepared;
  },
  guide: ({ server, topic }) => ntfyGuide(server, topic),
  open: ({ server, topic, headers }) => ({
    send({ alert, page }, signal) {
      const fragment = alert.session ? `#${new URLSearchParams({ session: alert.session })}` : "";
      const click = page ? `${page}/${fragment}` : undefined;
      const body = {
        topic,
        title: alert.title,
        message: withinBytes(bodyOf(alert), MESSAGE_BYTES),
        priority: PRIORITIES[alert.state],
        click,
      };
      return accepted(() => post(server, JSON.stringify(body), headers, signal));
    },
  }),
};
