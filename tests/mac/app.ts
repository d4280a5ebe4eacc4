import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { PALETTE } from "../../src/api/menu/icons";
import { until } from "../harness/wait";
import { appBundle } from "./app-build";

export { APP_PROGRAMS, appBundle, appExecutable } from "./app-build";

/** This is longer than the app waits between a reopen event and its menu. */
const REOPEN_SECONDS = 1.3;

/**
 * The Mac around the menu bar app: its settings, its screen and its user. It reaches whichever copy of the app
 * runs with the sandbox's HOME, however that was started. A shell script can send a reopen event with SIGUSR1.
 */
export class Mac {
  #sandbox;
  #folder;
  #settings = {};
  #acts = 0;

  constructor(sandbox, settings = {}) {
    this.#sandbox = sandbox;
    this.#folder = join(sandbox.tmp, "mac");
    for (const part of ["inbox", "notifications"]) mkdirSync(join(this.#folder, part), { recursive: true });
    this.set(settings);
  }

  /**
   * As on a Mac, nothing tells the app, except that a new permission answers the system's prompt if that is up.
   * - `permission`: "allowed" (the default), "undetermined", "denied" or "provisional"
   * - `alertStyle`: "none", "banner" or "alert"; Info.plist's by default
   * - `frontPid`, `idleSeconds`, `pillHidden`, `clipboard`
   * - `deliveryHangs`: requests for notifications wait for as long as it is set
   * - `drawingFails`
   * - `pill`, `screen`: the pill's frame and the screen's free part, as [x, y, width, height]
   * - `page`: what the panel's page does, which is "ready" (the default), "expired", "silent" or "unreachable"
   */
  set(settings) {
    Object.assign(this.#settings, settings);
    this.#write("settings.json", this.#settings);
  }

  /** Puts the app's clock forward. Its timers keep to real time. */
  skip(seconds) {
    this.set({ skippedSeconds: (this.#settings.skippedSeconds ?? 0) + seconds });
  }

  /** Starts the app from ~/Applications, putting it there if need be, and gives its process. */
  async launch(env) {
    const installed = this.#sandbox.path("Applications/Beckon.app/Contents/MacOS/Beckon");
    if (!existsSync(installed)) await appBundle(this.#sandbox.path("Applications"));
    let app;
    await this.#causing("launched", () => {
      app = this.#sandbox.spawn([installed], { env, stderr: "inherit" });
    });
    return app;
  }

  /** What the fakes have recorded under a name, oldest first. */
  events(name) {
    const lines = this.#sandbox.read(join(this.#folder, "events.jsonl")).split("\n").slice(0, -1);
    const events = lines.map((line) => JSON.parse(line));
    const failure = events.find(({ event }) => event === "failure");
    if (failure) throw new Error(failure.reason);
    return events.filter(({ event }) => event === name);
  }

  /** The name of the colour that the pill was drawn in, "quiet" if it has none, or undefined before there is one. */
  pillColour() {
    const pill = this.events("pill").at(-1);
    return pill && (Object.keys(PALETTE).find((name) => PALETTE[name].fill === pill.edge) ?? pill.edge ?? "quiet");
  }

  pillTurns(colour) {
    return until(`the pill to turn ${colour}`, () => this.pillColour() === colour);
  }

  /** Every notification that has alerted the user, as `{ id, title, body, sound, buttons }`. */
  delivered() {
    return this.events("notification").map(({ notification }) => notification);
  }

  /** Gives the notifications that have been neither withdrawn nor clicked. */
  showing() {
    const folder = join(this.#folder, "notifications");
    const files = readdirSync(folder).map((name) => name.replaceAll("%2F", "/").replace(/\.json$/, ""));
    return [...new Map(this.delivered().map((each) => [each.id, each])).values()].filter(({ id }) =>
      files.includes(id),
    );
  }

  /**
   * Clicks a notification, or one of its buttons, with `text` if that takes a reply. macOS sends a reopen event as
   * well (github.com/pakerwreah/Calendr/issues/521, github.com/swiftbar/SwiftBar/issues/535), in no stated order.
   */
  async click(id, { button, text, reopen = "after" } = {}) {
    await this.#causing("response-handled", () => {
      if (reopen === "before") this.#send("reopen");
      this.#send("clickNotification", { id, button, text });
    });
    if (reopen === "after") await this.reopen();
  }

  /** What opening the app sends to a copy that is running. */
  reopen() {
    return this.#causing("reopen", () => this.#send("reopen"));
  }

  /** Whether a menu has ever opened, once a reopen event has had the time to open one. */
  async menuOpened() {
    await this.wait(REOPEN_SECONDS);
    return this.events("menu").length > 0;
  }

  /** Lets that long pass in the app's own run loop. */
  wait(seconds) {
    return this.#causing("waited", () => this.#send("wait", { seconds }));
  }

  /** Right-clicks the pill, and gives the rows as `{ title, enabled, colour, rows }`. */
  async openMenu() {
    return (await this.#causing("menu", () => this.#send("clickPill", { right: true }))).rows;
  }

  /** Clicks where a row was when the menu opened. It is given by the start of its title, after those of its parents. */
  async choose(...titles) {
    let { rows } = this.events("menu").at(-1);
    const positions = titles.map((title) => {
      const position = rows.findIndex((row) => row.title?.startsWith(title));
      if (position < 0) throw new Error(`No row is called ${title}: ${JSON.stringify(rows)}`);
      rows = rows[position].rows;
      return position;
    });
    await this.#causing("menu-closed", () => this.#send("choose", { positions }));
  }

  async bringToFront(frontPid) {
    this.set({ frontPid });
    await this.act("workspace", { notification: "NSWorkspaceDidActivateApplicationNotification" });
  }

  sleep() {
    return this.act("workspace", { notification: "NSWorkspaceWillSleepNotification" });
  }

  /** On macOS 26 a reopen event follows (github.com/swiftbar/SwiftBar/issues/548). */
  async wake() {
    await this.act("workspace", { notification: "NSWorkspaceDidWakeNotification" });
    await this.reopen();
  }

  lockScreen(locked = true) {
    return this.act("broadcast", { notification: `com.apple.screenIs${locked ? "Locked" : "Unlocked"}` });
  }

  /** Does anything that the fakes' `User` class has a method for, and waits until the app has taken it up. */
  async act(name, fields) {
    const file = this.#send(name, fields);
    await until(`the app to take ${name}`, () => !existsSync(file));
  }

  #send(name, fields) {
    return this.#write(`inbox/${Date.now()}-${String(this.#acts++).padStart(6, "0")}`, { name, ...fields });
  }

  /** Gives the next event of that name. */
  async #causing(event, cause) {
    const before = this.events(event).length;
    cause();
    return until(`the event ${event}`, () => this.events(event)[before]);
  }

  #write(name, value) {
    const path = join(this.#folder, name);
    renameSync(this.#sandbox.write(join(this.#folder, "draft"), value), path);
    return path;
  }
}
