// Drives the page in a real Chromium, and checks how it looks.
import { expect } from "bun:test";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { chromium } from "playwright-core";
import { ROOT } from "./sandbox";

const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
export const DESKTOP = {
  viewport: { width: 1280, height: 800 },
  deviceScaleFactor: 1,
  isMobile: false,
  hasTouch: false,
};

/** A page in Chromium, at a phone's size. `problems` collects script errors, CSP reports and outside requests. */
export async function openPage(sandbox, url, { args = [], ...options } = {}) {
  const browser = await chromium.launch({ executablePath: Bun.which("chromium"), env: sandbox.env, args });
  sandbox.defer(() => browser.close());
  const userAgent = "Mozilla/5.0 (Linux; Android 15) Chrome Mobile";
  const context = await browser.newContext({ ...PHONE, userAgent, ignoreHTTPSErrors: true, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
  page.on("dialog", (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith(new URL(url).origin) || problems.push(request.url()));
  await page.goto(url);
  const button = (name, within = page) => within.getByRole("button", { name, exact: typeof name === "string" });
  return { page, context, problems, button };
}

/** Saves the screen in light and dark under dist/screenshots, and has axe check both. */
export async function review(page, name) {
  const folder = join(ROOT, "dist/screenshots");
  mkdirSync(folder, { recursive: true });
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({
      path: join(folder, `page-${name}-${colorScheme}.png`),
      animations: "disabled",
      caret: "initial",
    });
    const { violations } = await new AxeBuilder({ page })
      .options({ preload: false })
      .disableRules("skip-link")
      .analyze();
    const found = violations.map(
      ({ id, nodes }) => `${name} ${colorScheme}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
    );
    expect(found).toEqual([]);
  }
}

/** Reads the QR code in a terminal's output, as a camera would. */
export async function scan(sandbox, output) {
  const lines = output.split("\n").filter((line) => /^[█▀▄ ]{20,}$/.test(line));
  const rows = lines.flatMap((line) =>
    ["█▀", "█▄"].map((light) => [...line].map((cell) => (light.includes(cell) ? 0 : 1))),
  );
  const pixels = rows.flatMap((row) => Array(4).fill(row.flatMap((bit) => Array(4).fill(bit)).join(" ")));
  const image = sandbox.write("qr.pbm", `P1\n${rows[0].length * 4} ${rows.length * 4}\n${pixels.join("\n")}\n`);
  return sandbox.output(["zbarimg", "--quiet", "--raw", "--nodbus", image]);
}
