// Draws the screenshot that the awkward sessions paste and read.
import { Resvg } from "@resvg/resvg-js";

const LINES = [
  ["Team plan, 12 seats", "¥84,000"],
  ["Extra storage, 2 TB", "¥14,900"],
  ["Consumption tax", "¥9,900"],
];

/** A PNG of an invoice in a browser's window, with the total in red. */
export function invoicePicture(total) {
  const rows = LINES.map(
    ([item, price], index) => `<g transform="translate(0 ${250 + index * 56})">
      <text x="240">${item}</text><text x="900" text-anchor="end">${price}</text>
      <path d="M240 22h660" stroke="#e2e5ec"/></g>`,
  );
  const lights = ["#ff5f57", "#febc2e", "#28c840"].map(
    (fill, index) => `<circle cx="${26 + index * 22}" cy="22" r="7" fill="${fill}"/>`,
  );
  const menu = ["Overview", "Invoices", "Customers", "Settings"].map(
    (name, index) => `<text x="28" y="${110 + index * 44}" fill="#dfe3f0">${name}</text>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="960" height="600" font-size="20" fill="#1c2030">
    <rect width="960" height="600" fill="#fff"/><rect width="960" height="44" fill="#e8eaf0"/>${lights.join("")}
    <rect y="44" width="190" height="556" fill="#232946"/>${menu.join("")}
    <text x="240" y="125" font-size="34">Invoice INV-2026-7310</text>
    <text x="240" y="165" fill="#667085">Sakura Trading, Osaka</text>${rows.join("")}
    <rect x="224" y="420" width="692" height="72" rx="12" fill="#fdecec"/>
    <g font-size="26" fill="#b42318"><text x="240" y="465">Total</text>
    <text x="900" y="465" text-anchor="end">${total}</text></g></svg>`;
  // Loading every font of the system would take longer than all the rest.
  const font = {
    loadSystemFonts: false,
    fontDirs: ["/usr/share/fonts/truetype/dejavu"],
    defaultFontFamily: "DejaVu Sans",
  };
  return new Resvg(svg, { font }).render().asPng();
}
