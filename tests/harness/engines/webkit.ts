// Drives WebKitGTK's MiniBrowser through WebDriver. It has the same methods as the driver of Chromium.
import { Key, WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http";
import { until } from "../wait";
import { GtkDisplay } from "./gtk-display";
import { NOTED_PROBLEMS, startProxy } from "./webkit-proxy";

const ENV = {
  // With no graphics card, plain painting is much faster than emulated OpenGL.
  WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  // These keep GTK from looking for a session bus.
  NO_AT_BRIDGE: "1",
  GSETTINGS_BACKEND: "memory",
  DBUS_SESSION_BUS_ADDRESS: "disabled:",
};

/** The window cannot be narrower than 447 px, so a phone's page is zoomed in a window of twice its size. */
const zoomFor = (width) => (width < 1_000 ? 2 : 1);

/** Selenium calls "ArrowDown" `ARROW_DOWN`. WebDriver's own Enter is the one on the keypad. */
function keyNamed(name) {
  if (name.length === 1) return name;
  const key =
    { Enter: Key.RETURN, Backspace: Key.BACK_SPACE }[name] ?? Key[name.replace(/\B[A-Z]/g, "_$&").toUpperCase()];
  if (!key) throw new Error(`No key is called ${name}`);
  return key;
}

function freePort() {
  using spare = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  return spare.port;
}

/** Starts the WebDriver server, and gives a connection to it. */
async function startServer(sandbox, display) {
  const port = freePort();
  const log = `${sandbox.tmp}/webkit-${port}.log`;
  sandbox.spawn(["WebKitWebDriver", `--port=${port}`], { env: { ...ENV, ...display.env }, stderr: Bun.file(log) });
  const url = `http://127.0.0.1:${port}`;
  const isUp = async () => display.isReady && (await fetch(`${url}/status`).catch(() => null));
  await until(() => `WebKitWebDriver to start: ${sandbox.read(log)}`, isUp);
  return new Executor(new HttpClient(url));
}

export class WebKitDriver {
  static programs = ["WebKitWebDriver", ...GtkDisplay.programs];

  #problems = [];
  #zoom = 1;

  static async start(sandbox, { origin, width, height, scheme, userAgent }) {
    const driver = new WebKitDriver();
    driver.display = await GtkDisplay.start(sandbox, { zoom: zoomFor(width), scheme });
    const proxy = await startProxy(sandbox, origin, (url) => driver.#problems.push(`An outside request: ${url}`));
    const [binary] = new Bun.Glob("*/webkit2gtk-4.*/MiniBrowser").scanSync({ cwd: "/usr/lib", absolute: true });
    const args = ["--automation", `--proxy=${proxy}`, ...(userAgent ? [`--user-agent=${userAgent}`] : [])];
    driver.session = await WebDriver.createSession(await startServer(sandbox, driver.display), {
      acceptInsecureCerts: true,
      "webkitgtk:browserOptions": { binary, args },
    });
    sandbox.defer(() => driver.session.quit().catch(() => {}));
    await driver.display.focusBrowser();
    await driver.resize(width, height);
    return driver;
  }

  async problems() {
    return [
      ...(await this.run(NOTED_PROBLEMS).catch(({ message }) => [`The page did not load: ${message}`])),
      ...this.#problems,
    ];
  }

  /** WebDriver dismisses an open dialog, and reports it in place of carrying out the command. */
  async #pastDialogs(command) {
    for (;;) {
      try {
        return await command();
      } catch (error) {
        if (error.name !== "UnexpectedAlertOpenError") throw error;
        this.#problems.push("A dialog opened");
      }
    }
  }

  run(expression) {
    return this.#pastDialogs(() => this.session.executeScript(`return ${expression}`));
  }

  navigate(url) {
    return this.#pastDialogs(() => this.session.get(url));
  }

  back() {
    return this.#pastDialogs(() => this.session.navigate().back());
  }

  reload() {
    return this.#pastDialogs(() => this.session.navigate().refresh());
  }

  /** The toolbar's height depends on the zoom, so it is measured until the page has the size that was asked for. */
  async resize(width, height) {
    this.#zoom = zoomFor(width);
    this.display.change({ zoom: this.#zoom });
    const window = this.session.manage().window();
    let size = [];
    await until(
      () => `a page of ${width}x${height}, not ${size.join("x")}`,
      async () => {
        size = await this.run("[innerWidth, visualViewport.height]");
        if (size[0] === width && size[1] === height) return true;
        const rect = await window.getRect();
        const isZoomed = size[0] === Math.floor(rect.width / this.#zoom);
        const toolbar = isZoomed ? rect.height - size[1] * this.#zoom : 0;
        await window.setRect({ width: width * this.#zoom, height: height * this.#zoom + toolbar });
      },
    );
  }

  setScheme(scheme) {
    this.display.change({ scheme });
  }

  /** WebDriver's own command for this can hang. The page lies at the bottom of the window, under the toolbar. */
  async screenshot() {
    const window = await this.session.manage().window().getRect();
    const height = (await this.run("innerHeight")) * this.#zoom;
    return this.display.capture({ ...window, y: window.y + window.height - height, height });
  }

  #perform(build) {
    return this.#pastDialogs(() => build(this.session.actions({ async: true })).perform());
  }

  /** WebDriver counts in the window's pixels, which the zoom has made smaller than the page's. */
  #point(x, y) {
    return { x: Math.round(x * this.#zoom), y: Math.round(y * this.#zoom), duration: 0 };
  }

  hover(x, y) {
    return this.#perform((actions) => actions.move(this.#point(x, y)));
  }

  tap(x, y) {
    return this.#perform((actions) => actions.move(this.#point(x, y)).press().release());
  }

  pointerDown(x, y) {
    return this.#perform((actions) => actions.move(this.#point(x, y)).press());
  }

  pointerUp() {
    return this.#perform((actions) => actions.release());
  }

  press(names) {
    const keys = names.map(keyNamed);
    return this.#perform((actions) => {
      for (const key of keys) actions.keyDown(key);
      for (const key of keys.toReversed()) actions.keyUp(key);
      return actions;
    });
  }

  type(line) {
    return this.#perform((actions) => actions.sendKeys(line));
  }
}
