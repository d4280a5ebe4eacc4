// This folder is the page that a paired phone or browser shows, a Preact app that api/pack-page.ts bundles into the
// binary. This file is its entry point: it pairs the browser if the link has a code, and renders `Shell`.
// The page shows the snapshots that the daemon sends (live.ts) and acts through the daemon's API (api.ts).
// inbox/, request/, session/ and history/ are its screens, content/ draws what agents write, and ui/ has shared parts.
// worker.ts is the service worker, which shows push notifications.
import { render } from "preact";
import { pair } from "./pairing";
import { fragment, replacePlace } from "./route";
import { Shell } from "./shell";
import { forgetOldValues } from "./stored";
import { fitToKeyboard, nameTheRoom } from "./viewport";

/** Uses the link's code, if it has one, and takes it out of the address and the history. */
async function pairFromLink(): Promise<string | null> {
  const rest = fragment();
  const code = rest.get("pair");
  if (code === null) return null;
  rest.delete("pair");
  replacePlace(String(rest) ? `/#${rest}` : "/");
  return pair(code);
}

// A second scan may reach a tab that is already open.
addEventListener("hashchange", () => fragment().has("pair") && location.reload());
fitToKeyboard();
nameTheRoom();
render(<Shell pairingProblem={await pairFromLink()} />, document.body);
forgetOldValues();
// Browsers allow a worker only with a certificate that they trust. The page does without.
navigator.serviceWorker?.register("/worker.js").catch(() => {});
// The worker sends a place when a notification is tapped while the page is open.
navigator.serviceWorker?.addEventListener("message", ({ data }) => location.assign(`/${data}`));
