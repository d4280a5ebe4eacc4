// A place is a part of the page, written as its address's fragment is: `request=ID`, `view=settings`, or "" for home.
import { Failure } from "../system/errors";
import type { Machine } from "../terminals/terminal";
import { openPage } from "./open-page";
import { PanelCalls } from "./panel-calls";

export const requestPlace = (id: string): string => `request=${encodeURIComponent(id)}`;
export const sessionPlace = (id: string): string => `session=${encodeURIComponent(id)}`;

interface DeskDeps {
  machine: Machine;
  openerFile: string;
  /** Gives a new one-time link to the page, for this computer. */
  link(): Promise<string>;
  /** Whether an app that has a panel is running, and the panel is switched on. */
  hasPanel(): boolean;
}

/** Shows the page on this computer. */
export class Desk {
  readonly calls = new PanelCalls();
  readonly #deps: DeskDeps;

  constructor(deps: DeskDeps) {
    this.#deps = deps;
  }

  /** Opens the panel at a place, or else the browser. It throws if neither opens. */
  async show(place: string): Promise<void> {
    const handled = this.#deps.hasPanel() && (await this.calls.open(place));
    if (!handled) await this.showInBrowser(place);
  }

  async showInBrowser(place: string): Promise<void> {
    const { machine, openerFile } = this.#deps;
    const opened = await openPage(await this.#linkTo(place), { ...machine, file: openerFile });
    if (!opened) throw new Failure("failed", "No browser could be opened.");
  }

  panelLink(place: string): Promise<string> {
    return this.#linkTo("panel=1", place);
  }

  async #linkTo(...parts: string[]): Promise<string> {
    return [await this.#deps.link(), ...parts].filter(Boolean).join("&");
  }
}
