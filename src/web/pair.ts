import { call, isCode, keepToken } from "./api";
import { IS_DESK, IS_PANEL } from "./panel";
import { writeStored } from "./stored";

const SYSTEMS = /iPhone|iPad|Android|Mac|Windows|Linux(?!; Android)/;

/** This is stored until the user has read, or dismissed, what to do after pairing. */
export const JUST_PAIRED = "just-paired";

/** Takes a link's code or a typed one. Returns why it failed, or null. */
export async function pair(code: string): Promise<string | null> {
  const name = IS_PANEL ? "Panel" : (SYSTEMS.exec(navigator.userAgent)?.[0] ?? "Browser");
  try {
    const { token } = await call<{ token: string }>("/pair", { code, name });
    if (IS_DESK) keepToken(token);
    else writeStored(JUST_PAIRED, true);
    return null;
  } catch (error) {
    if (isCode(error, "bad_code")) return "That code is wrong, has been used, or has expired.";
    return error instanceof Error ? error.message : "Pairing failed.";
  }
}
