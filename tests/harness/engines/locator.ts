// Finds elements of the page and acts on them as a person would. Each action first waits for its element.
import { until } from "../wait";

const PATIENCE_MS = 20_000;

/** A regular expression would not survive JSON. */
const portable = (pattern) => (pattern instanceof RegExp ? { source: pattern.source, flags: pattern.flags } : pattern);

/** The ways to find elements, in a whole tab or within other elements. Only those that are displayed are found. */
export class Scope {
  #steps;
  #description;

  constructor(tab, steps = [], description = "tab") {
    this.tab = tab ?? this;
    this.#steps = steps;
    this.#description = description;
  }

  get steps() {
    return this.#steps;
  }

  toString() {
    return this.#description;
  }

  narrowed(method, args, step) {
    const shown = args.filter((arg) => arg !== undefined).map((arg) => Bun.inspect(arg));
    return new Locator(this.tab, [...this.#steps, step], `${this}.${method}(${shown.join(", ")})`);
  }

  /** A string must be the whole name. `states` are Testing Library's, such as `{ selected: true }` or `{ level: 2 }`. */
  byRole(role, name, states) {
    return this.narrowed("byRole", [role, name, states], { role, name: portable(name), states });
  }

  button(name) {
    return this.byRole("button", name);
  }

  link(name) {
    return this.byRole("link", name);
  }

  /** Finds the innermost elements that hold the text. A string may be only a part of theirs. */
  byText(text) {
    return this.narrowed("byText", [text], { text: portable(text) });
  }

  byCss(css) {
    return this.narrowed("byCss", [css], { css });
  }
}

class Locator extends Scope {
  having(text) {
    return this.narrowed("having", [text], { having: portable(text) });
  }

  nth(index) {
    return this.narrowed("nth", [index], { index });
  }

  first() {
    return this.nth(0);
  }

  last() {
    return this.nth(-1);
  }

  /** Calls a function in the page with all that match now, however few. */
  evaluateAll(action, ...args) {
    return this.tab.withFinder(`(steps, ...args) => (${action})(finder.findAll(steps), ...args)`, this.steps, ...args);
  }

  /** Calls a function in the page with the one match, and again for as long as it gives an `obstacle`. */
  async #attempt(action, ...args) {
    const onOne = `(all, ...args) => all.length === 1
      ? (${action})(all[0], ...args)
      : { obstacle: all.length + " elements match" }`;
    let outcome;
    await this.#until(
      () => outcome.obstacle,
      async () => {
        outcome = await this.evaluateAll(onOne, ...args);
        return !outcome.obstacle;
      },
    );
    return outcome;
  }

  #until(obstacle, probe) {
    const explain = async () => {
      const text = await this.tab.withFinder(() => finder.shownText(document.body).replace(/\s+/g, " ").slice(0, 800));
      const problems = (await this.tab.problems()).map((problem) => `\nProblem: ${problem}`);
      return `${this}: ${obstacle()}.\nThe page says: ${text}${problems.join("")}`;
    };
    return until(explain, probe, PATIENCE_MS);
  }

  /** Calls a function in the page with the one match. */
  async evaluate(action, ...args) {
    return (await this.#attempt(`async (...args) => ({ value: await (${action})(...args) })`, ...args)).value;
  }

  count() {
    return this.evaluateAll((all) => all.length);
  }

  texts() {
    return this.evaluateAll((all) => all.map(finder.shownText));
  }

  async waitFor() {
    await this.#until(
      () => "nothing matches",
      () => this.count(),
    );
  }

  async waitUntilGone() {
    await this.#until(
      () => "it is still there",
      async () => (await this.count()) === 0,
    );
  }

  text() {
    return this.evaluate((element) => finder.shownText(element));
  }

  value() {
    return this.evaluate((element) => element.value);
  }

  attribute(name) {
    return this.evaluate((element, name) => element.getAttribute(name), name);
  }

  box() {
    return this.evaluate((element) => element.getBoundingClientRect().toJSON());
  }

  isEnabled() {
    return this.evaluate((element) => finder.isEnabled(element));
  }

  isFocused() {
    return this.evaluate((element) => element === document.activeElement);
  }

  isInView() {
    return this.evaluate((element) => finder.isInView(element));
  }

  scrollIntoView(block = "center") {
    return this.evaluate((element, block) => element.scrollIntoView({ block, behavior: "instant" }), block);
  }

  /** Waits until the element is enabled, still and uncovered, scrolling to it if need be. Gives its centre. */
  async ready() {
    const aim = async (element) => {
      const outcome = await finder.aim(element);
      return finder.isEnabled(element) ? outcome : { obstacle: "it is disabled" };
    };
    return (await this.#attempt(aim)).point;
  }

  async tap() {
    const { x, y } = await this.ready();
    await this.tab.tapAt(x, y);
  }

  async hover() {
    const { x, y } = (await this.#attempt((element) => finder.aim(element))).point;
    await this.tab.hoverAt(x, y);
  }

  async focus() {
    await this.#attempt((element) => {
      element.focus();
      return element === document.activeElement ? {} : { obstacle: "it does not take the focus" };
    });
  }

  /** Replaces a field's text in one go, as pasting does. */
  async fill(text) {
    await this.focus();
    await this.evaluate((field, text) => {
      field.select();
      document.execCommand(text ? "insertText" : "delete", false, text);
    }, text);
  }

  async type(text) {
    await this.focus();
    await this.tab.type(text);
  }

  async press(chord) {
    await this.focus();
    await this.tab.press(chord);
  }
}
