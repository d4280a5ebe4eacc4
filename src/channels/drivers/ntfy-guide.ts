// Tells a user how to subscribe to a topic. The link's form is from "ntfy:// links" in ntfy's docs/subscribe/phone.md.
import type { Guide } from "../driver";

/** Both of ntfy's apps use this server unless they are told otherwise. */
const APPS_OWN_SERVER = "https://ntfy.sh/";

/** Only the Android app opens links. The iPhone's has neither a link nor a scanner, so there the topic is typed. */
export function ntfyGuide(server: string, topic: string): Guide {
  const { host, pathname, protocol } = new URL(server);
  const otherServer = server === APPS_OWN_SERVER ? "" : `, with "Use another server" set to ${server.slice(0, -1)}`;
  const typed = `tap + in the app and subscribe to ${topic}${otherServer}`;
  // The app takes no link to a server under a path.
  const hasLink = pathname === "/";
  return {
    url: hasLink ? `ntfy://${host}/${topic}${protocol === "http:" ? "?secure=false" : ""}` : server + topic,
    steps: [
      "Install the ntfy app from the App Store or Google Play, and allow its notifications.",
      hasLink ? `On Android, scan the code. On an iPhone, ${typed}.` : `Then ${typed}.`,
    ],
  };
}
