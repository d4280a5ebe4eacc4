// This folder is the page that a paired phone or browser shows, a Preact app that api/pack-page.ts bundles into the
// binary. This file is its entry point: it pairs the browser if the link has a code, and renders `Shell`.
// The page shows the snapshots that the daemon sends (live.ts) and acts through the daemon's API (api.ts).
// inbox/, request/, session/ and history/ are its screens, content/ draws what agents write, and ui/ has shared parts.
// desk/ has what only this computer gets: the Mac's panel, the settings and the first run.
// worker.ts is the service worker, which shows push notifications.
import { render } from "preact";
import { pair } from "./pair";
import { IS_DESK, IS_PANEL, onShowing } from "./panel";
import { fragment, startAt } from "./route";
import { Shell } from "./shell";
import { forgetOldValues } from "./stored";
import { fitToKeyboard, nameTheRoom } from "./viewport";

/** Uses the link's code, if it has one, and takes it out of the address and the history. */
async function pairFromLink(): Promise<string | null> {
  const rest = fragment();
  const code = rest.get("pair");
  if (code === null) return null;
  for (const name of ["pair", "panel"]) rest.delete(name);
  startAt(String(rest));
  return pair(code);
}

// A second scan may reach a tab that is already open.
addEventListener("hashchange", () => fragment().has("pair") && location.reload());
fitToKeyboard();
nameTheRoom();
const pairingProblem = await pairFromLink();
if (IS_DESK) await (await import("./desk")).prepareDesk();
const draw = (): void => render(<Shell pairingProblem={pairingProblem} />, document.body);
draw();
forgetOldValues();

// A closed panel has no page at all, so it makes no request and runs no timer, and its buttons arm anew when it opens.
if (IS_PANEL) {
  onShowing(({ shown, place = "" }) => {
    // A setting is saved when its field loses the focus.
    (document.activeElement as HTMLElement | null)?.blur();
    render(null, document.body);
    if (!shown) return;
    // Setting up takes trips to other apps, and each of them closes the panel.
    const isSettingUp = ["welcome", "phone"].includes(fragment().get("view") ?? "");
    startAt(place || (isSettingUp ? location.hash.slice(1) : ""));
    draw();
  });
}
if (!IS_DESK) {
  // Browsers allow a worker only with a certificate that they trust. The page does without.
  navigator.serviceWorker?.register("/worker.js").catch(() => {});
  // The worker sends a place when a notification is tapped while the page is open.
  navigator.serviceWorker?.addEventListener("message", ({ data }) => location.assign(`/${data}`));
}
