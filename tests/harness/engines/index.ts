// Runs a journey through the page in real Chromium and in real WebKit, Safari's engine.
import { describeWith } from "../tools";
import { ChromiumDriver } from "./chromium";
import { Tab } from "./tab";
import { WebKitDriver } from "./webkit";

export const PHONE = { width: 390, height: 844 };
export const SMALL_PHONE = { width: 320, height: 568 };
export const LANDSCAPE = { width: 844, height: 340 };
export const DESKTOP = { width: 1440, height: 900 };

const DRIVERS = { chromium: ChromiumDriver, webkit: WebKitDriver };

const FONTS = { "system-ui": "Inter", "sans-serif": "Inter", "ui-monospace": "DejaVu Sans Mono" };

/** Both engines read this file, so their lines break alike. */
function chooseFonts(sandbox) {
  const aliases = Object.entries(FONTS).map(
    ([generic, font]) =>
      `<alias binding="same"><family>${generic}</family><prefer><family>${font}</family></prefer></alias>`,
  );
  sandbox.write(".config/fontconfig/fonts.conf", `<fontconfig>${aliases.join("")}</fontconfig>`);
}

/**
 * Opens a tab in a browser of its own, which ends with the sandbox. The options are `width`, `height`, `scheme` and
 * `userAgent`, and for Chromium alone `touch` and `args`.
 */
async function open(name, sandbox, url, options = {}) {
  const { width, height, scheme } = { ...PHONE, scheme: "light", ...options };
  const isHandheld = width < 1_000;
  chooseFonts(sandbox);
  const settings = { touch: isHandheld, ...options, width, height, scheme, origin: new URL(url).origin };
  const driver = await DRIVERS[name].start(sandbox, settings);
  await driver.navigate(url);
  return new Tab(name, driver, scheme);
}

/** Declares the suite once for each engine, and gives it `{ name, open(sandbox, url, options) }`. */
export function describeEngines(title, suite) {
  for (const [name, { programs }] of Object.entries(DRIVERS)) {
    describeWith(programs, `${title}, in ${name}`, () => suite({ name, open: (...args) => open(name, ...args) }));
  }
}
