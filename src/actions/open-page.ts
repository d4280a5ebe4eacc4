import { writeFileSync } from "node:fs";
import { opener } from "../system/open";
import type { Run } from "../system/run";

/**
 * Opens a pairing link in this computer's browser. It returns false if nothing could. On Linux the link would stay
 * in the browser's command line, for every user to read, so the browser gets a private file that leads to it.
 */
export async function openPage(
  url: string,
  via: { run: Run; platform: NodeJS.Platform; file: string },
): Promise<boolean> {
  const direct = via.platform === "darwin";
  if (!direct) {
    writeFileSync(via.file, `<meta http-equiv="refresh" content="0;url=${Bun.escapeHTML(url)}">\n`, { mode: 0o600 });
  }
  // xdg-open may stay for as long as the browser that it starts.
  const { outcome } = await via.run([opener(via.platform), direct ? url : via.file], { limitMs: 3_000 });
  return outcome === "ok" || outcome === "timeout";
}
