// The screens that only this computer gets. They load together, with a style sheet of their own.
import type { Welcome } from "../../core/model/desk";
import { call } from "../api";
import { IS_PANEL } from "../panel";
import { linkTo, replacePlace } from "../route";

export { PanelList } from "./panel-list";
export { PhoneView } from "./phone";
export { Settings } from "./settings";
export { WelcomeView } from "./welcome";

/** Loads the styles. A browser that names no place starts at the first run, until that is done. */
export async function prepareDesk(): Promise<void> {
  document.documentElement.classList.toggle("panel", IS_PANEL);
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: "/desk.css" });
  const styled = new Promise((resolve) => Object.assign(link, { onload: resolve, onerror: resolve }));
  document.head.append(link);
  const welcome = IS_PANEL || location.hash ? null : await call<Welcome>("/welcome").catch(() => null);
  if (welcome?.done === false) replacePlace(linkTo({ view: "welcome" }));
  await styled;
}
