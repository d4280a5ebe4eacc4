import { expect, test } from "bun:test";
import { packPage } from "../../src/api/pack-page";
import { lackingInScripts } from "../harness/safari/scripts";
import { lackingInStyles } from "../harness/safari/styles";

/** What the page may use although Safari 16.4 lacks it, and why that does no harm. */
const ALLOWED = {
  ".moveBefore()": "Preact checks for it, and otherwise uses insertBefore.",
  "cursor: default": "An iPhone has no cursor, and Safari on a Mac has this one.",
  "cursor: pointer": "An iPhone has no cursor, and Safari on a Mac has this one.",
  "Navigator.vibrate": "The page checks for it, and the test alert shows its words either way.",
  "overflow-anchor": "It only switches off the anchoring that Safari does not have.",
  "scrollbar-width": "Safari hides the same scroll bar by `::-webkit-scrollbar`.",
  resize: "An iPhone draws no handle for resizing in any case.",
};

function lackingInPage() {
  const files = Object.entries(packPage());
  const sources = (extension) =>
    files
      .filter(([name]) => name.endsWith(extension))
      .map(([, { gzipped }]) => Buffer.from(Bun.gunzipSync(Uint8Array.fromBase64(gzipped))).toString());
  return [...lackingInScripts(sources(".js")), ...sources(".css").flatMap(lackingInStyles)];
}

test("the built page uses nothing that Safari 16.4 lacks", () => {
  expect(lackingInPage().filter((feature) => !(feature in ALLOWED))).toEqual([]);
});

test.each([
  ["Map.groupBy(rows, key)", "Map.groupBy"],
  ["window.Promise.withResolvers()", "Promise.withResolvers"],
  ["AbortSignal.any(signals)", "AbortSignal.any"],
  ["Temporal.Now.instant()", "Temporal"],
  ["requestIdleCallback(work)", "requestIdleCallback"],
  ["document.startViewTransition(change)", "Document.startViewTransition"],
  ["menu.showPopover()", ".showPopover()"],
  ["seen.isSubsetOf(all)", ".isSubsetOf()"],
  ["/[a--b]/v", "syntax"],
  ["{ using file = open(); }", "syntax"],
])("the check of scripts refuses %s", (source, name) => {
  expect(lackingInScripts([source])).toEqual([expect.stringContaining(name)]);
});

test.each([
  ["a { field-sizing: content }", "field-sizing"],
  ["a { backdrop-filter: blur(2px) }", "backdrop-filter"],
  ["a { text-transform: math-auto }", "text-transform: math-auto"],
  ["a { --ink: light-dark(black, white) }", "light-dark()"],
  ["a { color: rgb(from red r g b) }", "rgb(from)"],
  ["a { height: 2rcap }", "the unit rcap"],
  ["a:popover-open { top: 0 }", ":popover-open"],
  ["@starting-style { a { top: 0 } }", "@starting-style"],
  ["@media (scripting: none) { a { top: 0 } }", "@media (scripting)"],
  ["a { & b { top: 0 } }", "nesting"],
])("the check of styles refuses %s", (source, name) => {
  expect(lackingInStyles(source)).toEqual([name]);
});

test("the checks pass what Safari 16.4 has", () => {
  const script = "class A { static { rows.toSorted().at(-1)?.match(/(?<=a)b/); structuredClone(rows) } }";
  const style = `@media (width >= 40em) { a:has(b) {
    height: 100dvh; color: color-mix(in srgb, red, var(--ink, blue));
    -webkit-backdrop-filter: blur(2px); backdrop-filter: blur(2px) } }`;
  expect([...lackingInScripts([script]), ...lackingInStyles(style)]).toEqual([]);
});
