// A page in a browser, with the same methods whichever engine shows it.
import { expect } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../sandbox";
import { until } from "../wait";
import { installFinder } from "./in-page";
import { Scope } from "./locator";

const library = (path) => readFileSync(path, "utf8");

/** The scripts that the harness puts in the page when it first needs them, by the global that each defines. */
const SCRIPTS = {
  finder: `${library(require.resolve("@testing-library/dom/dist/@testing-library/dom.umd.min.js"))}\n;(${installFinder})()`,
  axe: library(require.resolve("axe-core/axe.min.js")),
};

export class Tab extends Scope {
  #driver;
  #scheme;
  #textScale = 1;

  constructor(engine, driver, scheme) {
    super();
    this.engine = engine;
    this.#driver = driver;
    this.#scheme = scheme;
  }

  /** Calls a function in the page, whatever its CSP. The arguments and the result travel as JSON. */
  async evaluate(action, ...args) {
    const reply = await this.#driver.run(`(async () => (${action})(...${JSON.stringify(args)}))().then(
      (value) => JSON.stringify({ value }),
      (error) => JSON.stringify({ error: String(error) }),
    )`);
    const { value, error } = JSON.parse(reply) ?? {};
    if (error) throw new Error(`In the page: ${error}`);
    return value;
  }

  async #withScript(name, action, ...args) {
    const ifLoaded = `async (...args) => window.${name} && { value: await (${action})(...args) }`;
    for (;;) {
      const outcome = await this.#despiteLoads(ifLoaded, ...args);
      if (outcome) return outcome.value;
      await this.#despiteLoads(`function () { ${SCRIPTS[name]}\n}`);
    }
  }

  /** A page may reload itself at any moment, and the script that was running then is lost. */
  #despiteLoads(action, ...args) {
    return this.evaluate(action, ...args).catch((error) => {
      if (!/context was destroyed|before the unload event/.test(error.message)) throw error;
    });
  }

  withFinder(action, ...args) {
    return this.#withScript("finder", action, ...args);
  }

  /** Waits until a function gives something truthy in the page, and gives that. */
  waitUntil(condition, ...args) {
    return until(`this in the page: ${condition}`, () => this.#despiteLoads(condition, ...args));
  }

  /** Waits until what has been changed is drawn, and the animations that have an end have reached it. */
  async settle() {
    await this.evaluate(async () => {
      await new Promise(requestAnimationFrame);
      const ending = document.getAnimations().filter(({ effect }) => effect.getComputedTiming().endTime < 2_000);
      await Promise.allSettled(ending.map(({ finished }) => finished));
      await new Promise(requestAnimationFrame);
    });
  }

  /** Gives the script errors, unhandled rejections, CSP violations, dialogs and outside requests so far. */
  problems() {
    return this.#driver.problems();
  }

  url() {
    return this.evaluate(() => location.href);
  }

  title() {
    return this.evaluate(() => document.title);
  }

  /** Follows a link to a fragment, such as "#session=claude:api". */
  async go(fragment) {
    await this.evaluate((fragment) => {
      location.hash = fragment;
    }, fragment);
    await this.settle();
  }

  back() {
    return this.#driver.back();
  }

  async reload() {
    await this.#driver.reload();
    if (this.#textScale !== 1) await this.setTextScale(this.#textScale);
  }

  async resize(width, height) {
    await this.#driver.resize(width, height);
    await this.settle();
  }

  async setTextScale(scale) {
    this.#textScale = scale;
    await this.evaluate((scale) => {
      document.documentElement.style.fontSize = `${scale * 100}%`;
    }, scale);
    await this.settle();
  }

  async setScheme(scheme) {
    this.#scheme = scheme;
    await this.#driver.setScheme(scheme);
    await this.waitUntil((scheme) => matchMedia(`(prefers-color-scheme: ${scheme})`).matches, scheme);
    await this.settle();
  }

  tapAt(x, y) {
    return this.#driver.tap(x, y);
  }

  hoverAt(x, y) {
    return this.#driver.hover(x, y);
  }

  pointerDown(x, y) {
    return this.#driver.pointerDown(x, y);
  }

  pointerUp() {
    return this.#driver.pointerUp();
  }

  /** Presses a key or a chord, such as "j", "Escape" or "Control+Enter". */
  press(chord) {
    return this.#driver.press(chord.split(/\+(?!$)/));
  }

  /** Types key by key where the focus is. A new line is Shift+Enter, since Enter alone might send the text. */
  async type(text) {
    for (const [index, line] of text.split("\n").entries()) {
      if (index > 0) await this.press("Shift+Enter");
      if (line) await this.#driver.type(line);
    }
  }

  /** Saves the window as dist/screenshots/NAME-ENGINE.png, and gives that path. */
  async screenshot(name) {
    const path = join(ROOT, "dist/screenshots", `${name}-${this.engine}.png`);
    await this.settle();
    await Bun.write(path, await this.#driver.screenshot());
    return path;
  }

  /** Gives what axe finds wrong with the page as it is. */
  violations() {
    return this.#withScript("axe", async () => {
      // The page's routes are fragments, which that rule takes for links to a missing part of the document.
      const rules = { "skip-link": { enabled: false } };
      const { violations } = await axe.run({ rules, preload: false, resultTypes: ["violations"] });
      return violations.map(({ id, nodes: [{ html, failureSummary }] }) => `${id}: ${html} ${failureSummary}`);
    });
  }

  /**
   * Saves the window, and fails if axe finds anything. That is slow, so Chromium takes the light theme and WebKit the
   * dark one. With `BECKON_LIVE=all`, each takes both.
   */
  async review(name) {
    const found = [];
    const own = this.engine === "webkit" ? "dark" : "light";
    for (const scheme of process.env.BECKON_LIVE === "all" ? ["light", "dark"] : [own]) {
      if (scheme !== this.#scheme) await this.setScheme(scheme);
      await this.screenshot(`${name}-${scheme}`);
      found.push(...(await this.violations()).map((violation) => `${name} ${scheme}: ${violation}`));
    }
    expect(found).toEqual([]);
  }
}
