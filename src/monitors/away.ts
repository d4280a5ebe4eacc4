import { readdirSync } from "node:fs";
import type { Machine } from "../actions/focus";
import { unlessMissing } from "../system/errors";
import { userFact } from "../system/logind";
import type { Environment } from "../system/paths";
import { AWAY_SECONDS } from "./presence";

/** Whether a desktop alert would go unseen: the screen is locked or idle, or there is none. */
export async function isDesktopUnattended({ presence, platform, run }: Machine, env: Environment): Promise<boolean> {
  const known = presence();
  if (known) return known.away;
  if (platform === "darwin") {
    const nanoseconds = /"HIDIdleTime" = (\d+)/.exec(
      (await run(["ioreg", "-c", "IOHIDSystem", "-d", "4"])).stdout,
    )?.[1];
    return Number(nanoseconds) / 1e9 >= AWAY_SECONDS;
  }
  const session = await userFact("Display", run);
  const wanted = ["Type", "Active", "LockedHint", "IdleHint"].map((name) => `--property=${name}`);
  const facts = session ? (await run(["loginctl", "show-session", session, ...wanted])).stdout : "";
  // A desktop from startx has the type tty and can be locked too, but its idle hint follows only the console.
  if (/^LockedHint=yes/m.test(facts)) return true;
  // A session is not active while the screen shows another user's, or the login screen.
  if (/^Type=(x11|wayland)/m.test(facts)) return /^(IdleHint=yes|Active=no)/m.test(facts);
  // A login service may have started before the desktop, and so lack its variables.
  const sockets = unlessMissing(() => readdirSync(env.XDG_RUNTIME_DIR ?? "")) ?? [];
  if (sockets.some((name) => name.startsWith("wayland-"))) return false;
  // A service that lingers after the last logout keeps the variables of a desktop that has gone.
  return session === "" || (!env.DISPLAY && !env.WAYLAND_DISPLAY);
}
