// Drives Chromium through Playwright. It has the same methods as the driver of WebKit.
import { chromium } from "playwright-core";
import { removalOfNewerApis } from "../safari/remove-apis";

const ANDROID = "Mozilla/5.0 (Linux; Android 15) Chrome Mobile";

export class ChromiumDriver {
  static programs = ["chromium"];

  #problems = [];

  static async start(sandbox, { origin, width, height, scheme, touch, userAgent, args = [] }) {
    const browser = await chromium.launch({ executablePath: Bun.which("chromium"), env: sandbox.env, args });
    sandbox.defer(() => browser.close());
    const context = await browser.newContext({
      viewport: { width, height },
      colorScheme: scheme,
      deviceScaleFactor: touch ? 2 : 1,
      isMobile: touch,
      hasTouch: touch,
      userAgent: userAgent ?? (touch ? ANDROID : undefined),
      ignoreHTTPSErrors: true,
    });
    await context.addInitScript(removalOfNewerApis());
    const page = await context.newPage();
    return new ChromiumDriver(page, origin, touch ? await context.newCDPSession(page) : null);
  }

  constructor(page, origin, touchscreen) {
    this.page = page;
    this.touchscreen = touchscreen;
    const note = (problem) => this.#problems.push(problem);
    const isOwn = (url) => url.startsWith("data:") || new URL(url).origin === origin;
    page.on("pageerror", (error) => note(error.message));
    page.on("console", (message) => /Content Security/.test(message.text()) && note(message.text()));
    page.on("dialog", (dialog) => note(`A dialog opened: ${dialog.message()}`) && dialog.dismiss());
    page.on("request", (request) => isOwn(request.url()) || note(`An outside request: ${request.url()}`));
  }

  async problems() {
    // Events arrive in order, so all earlier ones are here once the page has answered.
    await this.run("null");
    return [...this.#problems];
  }

  run(expression) {
    return this.page.evaluate(expression);
  }

  async navigate(url) {
    await this.page.goto(url);
  }

  async back() {
    await this.page.goBack();
  }

  async reload() {
    await this.page.reload();
  }

  resize(width, height) {
    return this.page.setViewportSize({ width, height });
  }

  setScheme(colorScheme) {
    return this.page.emulateMedia({ colorScheme });
  }

  screenshot() {
    return this.page.screenshot({ caret: "initial" });
  }

  hover(x, y) {
    return this.page.mouse.move(x, y);
  }

  tap(x, y) {
    return this.touchscreen ? this.page.touchscreen.tap(x, y) : this.page.mouse.click(x, y);
  }

  async pointerDown(x, y) {
    if (this.touchscreen) return this.#touch("touchStart", [{ x, y }]);
    await this.hover(x, y);
    await this.page.mouse.down();
  }

  pointerUp() {
    return this.touchscreen ? this.#touch("touchEnd", []) : this.page.mouse.up();
  }

  async #touch(type, touchPoints) {
    await this.touchscreen.send("Input.dispatchTouchEvent", { type, touchPoints });
  }

  press(keys) {
    return this.page.keyboard.press(keys.join("+"));
  }

  type(line) {
    return this.page.keyboard.type(line);
  }
}
