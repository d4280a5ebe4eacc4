import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { userHome } from "./paths";
import { PLATFORM } from "./platform";

/** Every macOS has these in /System/Library/Sounds. */
const MAC_SOUNDS = "Basso Blow Bottle Frog Funk Glass Hero Morse Ping Pop Purr Sosumi Submarine Tink".split(" ");

/** These are in the freedesktop theme, which every other sound theme falls back on. */
const LINUX_SOUNDS = ["bell", "complete", "dialog-information", "dialog-warning", "message", "message-new-instant"];

/** Lists the sounds that an alert can name on this computer. */
export function soundNames(): string[] {
  return PLATFORM === "darwin" ? [...new Set([...MAC_SOUNDS, ...usersSounds()])] : LINUX_SOUNDS;
}

function usersSounds(): string[] {
  try {
    const files = readdirSync(join(userHome(process.env), "Library/Sounds"));
    return files.filter((file) => /^\w[\w .-]{0,63}\.(aiff?|wav|caf)$/i.test(file)).map((file) => parse(file).name);
  } catch {
    return [];
  }
}
